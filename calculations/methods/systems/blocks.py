"""The structure of a system, as a model states it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.methods.systems.laws import Positive, Sparse

MOST_NESTING = 32
MOST_UNITS = 5000
MOST_EDGES = 2000
LISTS = ("series", "parallel", "standby", "of")


# Left to itself, a union would report a fault once for each branch, under a longer path.
def _name_or_block(given: Any, _validate: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(given, dict):
        return Block.model_validate(given)
    if isinstance(given, str | Block):
        return given
    raise InputError(_("must be a component's name or a block"))


def _one_or_several(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(given, list):
        return _MEMBERS.validate_python(given)
    return None if given is None else _name_or_block(given, validate)


def _pair_of_names(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(_("must be a pair of names: from and to"))
    return validate(given)


Member = Annotated["str | Block", WrapValidator(_name_or_block)]
Members = Annotated[list[Member], Field(min_length=1, max_length=MOST_UNITS)]
Edge = Annotated[list[str], Field(min_length=2, max_length=2), WrapValidator(_pair_of_names)]


class Block(Sparse):
    """One of `series`, `parallel`, `at_least`, `standby`, `network` and `copies`."""

    series: Members | None = None
    parallel: Members | None = None
    at_least: int | None = Field(None, ge=1)
    """So many of the list `of` must work."""
    standby: Members | None = None
    """The first runs, and the others wait cold for their turn."""
    network: list[Edge] | None = Field(None, min_length=1, max_length=MOST_EDGES)
    """Directed edges between components, from "in" to "out"."""
    copies: int | None = Field(None, ge=1, le=MOST_UNITS)
    """In a list, this stands for so many independent copies of the block `of`."""
    of: Annotated[Members | Member | None, WrapValidator(_one_or_several)] = None
    switch: float | None = Field(None, ge=0, le=1)
    """The chance that a standby block's changeover succeeds. By default it is 1."""
    replace_every: Positive | None = None

    @model_validator(mode="after")
    def _is_one_block(self) -> Self:
        form = self.form
        if form == "at_least" and not isinstance(self.of, list):
            raise InputError(_("must be a list"), "of")
        if form == "copies" and not isinstance(self.of, str | Block):
            raise InputError(_("must be a component's name or a block"), "of")
        if form not in ("at_least", "copies") and self.of is not None:
            raise InputError(_("belongs only with at_least or copies"), "of")
        if form != "standby" and self.switch is not None:
            raise InputError(_("belongs only with standby"), "switch")
        if form == "copies" and self.replace_every:
            cause = _("belongs on the block that holds the copies, or on the one that is copied")
            raise InputError(cause, "replace_every")
        return self

    @property
    def form(self) -> str:
        return self.the_one_of("series", "parallel", "at_least", "standby", "network", "copies")

    def members(self, place: str) -> Iterator[tuple[str, str | Block]]:
        """What the block holds, each with its place in the model."""
        for name in LISTS:
            held = getattr(self, name)
            if isinstance(held, list):
                yield from ((f"{place}.{name}.{at}", member) for at, member in enumerate(held))
            elif held is not None:
                yield f"{place}.{name}", held


Structure = Annotated[str | Block, WrapValidator(_name_or_block)]
_MEMBERS: TypeAdapter[list[str | Block]] = TypeAdapter(
    Annotated[list[Structure], Field(min_length=1, max_length=MOST_UNITS)]
)


def check_nesting(given: Any, place: str, depth: int = 1) -> None:
    """Look at a structure that is not yet validated, as validation itself recurses."""
    if not isinstance(given, dict):
        return
    if depth > MOST_NESTING:
        raise refuse_nesting(place)
    for name in LISTS:
        held = given.get(name)
        if isinstance(held, list):
            for at, member in enumerate(held):
                check_nesting(member, f"{place}.{name}.{at}", depth + 1)
        else:
            check_nesting(held, f"{place}.{name}", depth + 1)


def refuse_nesting(place: str) -> InputError:
    cause = _("blocks are nested more deeply than the limit of {limit}")
    return InputError(cause.format(limit=MOST_NESTING), place)
