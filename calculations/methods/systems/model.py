"""A system model: its components, its structure and the times of interest."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.systems.blocks import MOST_UNITS, Structure, check_nesting
from calculations.methods.systems.laws import Amount, Law, Positive, Sparse
from calculations.methods.systems.lives import survivors_of
from calculations.methods.systems.wiring import Wiring, wire
from calculations.rates import HOURS_PER_YEAR
from calculations.schema import Note

MOST_TIMES = 1000
NAME_LENGTH = 100
SOURCE_FIELDS = 16
SOURCE_LENGTH = 500
FEWEST_SURVIVORS = 1e-12

TimeUnit = Literal["second", "minute", "hour", "day", "week", "month", "year"]
HOURS_IN: dict[str, float] = {
    N_("second"): 1 / 3600,
    N_("minute"): 1 / 60,
    N_("hour"): 1,
    N_("day"): 24,
    N_("week"): 168,
    N_("month"): HOURS_PER_YEAR / 12,
    N_("year"): HOURS_PER_YEAR,
}

UNUSED = N_("These components are not in the structure: {names}.")
OFF_THE_PATHS = N_("In {place}, these lie on no path from in to out: {names}.")


def by_name(components: dict[str, Any]) -> dict[str, Any]:
    """Sorted, as a database may not keep the order of keys and no result may depend on it."""
    for name in components:
        if not name.strip() or len(name) > NAME_LENGTH or not name.isprintable():
            cause = _("a name must be one line of 1 to {most} characters")
            raise InputError(cause.format(most=NAME_LENGTH), name[:NAME_LENGTH])
    return dict(sorted(components.items()))


def _plain_fields(source: dict[str, Any]) -> dict[str, Any]:
    for name, value in source.items():
        if type(value) not in (str, int, float) or len(str(value)) > SOURCE_LENGTH:
            cause = _("must be a number, or text of at most {most} characters")
            raise InputError(cause.format(most=SOURCE_LENGTH), name)
    return by_name(source)


Source = Annotated[dict[str, Any], Field(max_length=SOURCE_FIELDS), AfterValidator(_plain_fields)]
Sources = dict[str, dict[str, str | int | float]]


def check_burn_in(life: Law, burn_in: float, place: str) -> None:
    if burn_in and life.firmware is None and survivors_of(life, burn_in) < FEWEST_SURVIVORS:
        cause = _("no unit survives a burn-in of {time}").format(time=format_number(burn_in))
        raise InputError(cause, place)


class Component(Sparse):
    life: Law
    burn_in: Amount | None = None
    """Only the units that survive so long are fitted."""
    replace_every: Positive | None = None
    """A unit that still works is swapped for a new one at this interval."""
    repair: Law | None = None
    """The time from a failure until the unit is as new. Only a simulation takes it."""
    source: Source | None = None
    """Where the law came from, as text and numbers. The result repeats it."""

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        check_burn_in(self.life, self.burn_in or 0, "burn_in")
        if self.repair and self.repair.firmware is not None:
            raise InputError(_("belongs only in a life"), "repair.firmware")
        if self.repair and self.repair.draws:
            raise InputError(_("belongs only in a life"), "repair.exponential.draws")
        return self


class SystemModel(Sparse):
    """Every time, rate and count in a model is in its `time_unit`."""

    time_unit: TimeUnit = Field("hour", title=N_("Unit of time"))
    times: list[Amount] = Field([], max_length=MOST_TIMES)
    """When to give R and Q."""
    horizon: Positive | None = Field(None, title=N_("Horizon of a simulation"))
    """Where a simulated trial ends. A model with repair needs one."""
    components: Annotated[
        dict[str, Component], Field(min_length=1, max_length=MOST_UNITS), AfterValidator(by_name)
    ]
    structure: Structure

    @model_validator(mode="before")
    @classmethod
    def _is_shallow(cls, given: Any) -> Any:
        if isinstance(given, dict):
            check_nesting(given.get("structure"), "structure")
        return given

    @model_validator(mode="after")
    def _can_be_wired(self) -> Self:
        self.wiring  # noqa: B018
        return self

    @cached_property
    def wiring(self) -> Wiring:
        periods = {name: component.replace_every for name, component in self.components.items()}
        return wire(self.structure, periods)

    @cached_property
    def fitted(self) -> dict[str, Component]:
        """The components that the structure uses."""
        used = {node.name for node in self.wiring.nodes}
        return {name: component for name, component in self.components.items() if name in used}

    @property
    def sources(self) -> Sources:
        return {name: each.source for name, each in self.fitted.items() if each.source}

    def oddities(self) -> Iterator[Note]:
        """What is legal, but more often a slip."""
        if unused := [name for name in self.components if name not in self.fitted]:
            yield Note.of(UNUSED, names=", ".join(unused))
        for place, names in self.wiring.off_the_paths.items():
            yield Note.of(OFF_THE_PATHS, place=place, names=", ".join(names))
