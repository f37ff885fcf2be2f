"""What the classical model is given, and what it refuses."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, StringConstraints, model_validator

from calculations.errors import InputError, Problem
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.cooke.distributions import OVERSHOOT, Assessments
from calculations.schema import Inputs

USUAL_PROBABILITIES = (0.05, 0.5, 0.95)
MOST_ITEMS = 1000
MOST_EXPERTS = 5000
MOST_CELLS = 250_000  # experts × items
LISTED_PROBLEMS = 100
LARGEST = 1e50

Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Value = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Scale = Literal["linear", "log"]
Weighting = Literal["equal", "given", "global", "global_optimised", "item", "item_optimised"]


def check_on_scale(value: float, *, log_scale: bool) -> None:
    if log_scale and value < 1 / LARGEST:
        cause = _("{value} must be above 0 on a log scale")
        raise InputError(cause.format(value=format_number(value, 12)))


def check_quantiles(quantiles: Sequence[float | None], *, log_scale: bool) -> None:
    given = [value for value in quantiles if value is not None]
    for value in given:
        check_on_scale(value, log_scale=log_scale)
    for lower, higher in pairwise(given):
        # Values that differ only in their last digits would leave a bin with no width.
        if higher < lower or math.isclose(lower, higher, rel_tol=1e-11, abs_tol=LARGEST**-2):
            shown = {"lower": format_number(lower, 12), "higher": format_number(higher, 12)}
            cause = _("the quantiles must rise, but {lower} is followed by {higher}")
            raise InputError(cause.format(**shown))


def name_answer(expert: str, item: str) -> str:
    return _("expert “{expert}”, item “{item}”").format(expert=expert, item=item)


class CookeItem(Inputs):
    key: Label
    text: str = Field("", max_length=2000)
    unit: str = Field("", max_length=40)
    scale: Scale = "linear"
    realization: Value | None = None
    """The true value, which makes the item a seed."""


class CookeAnswer(Inputs):
    expert: Label
    item: Label
    quantiles: list[Value | None]
    """One for each probability. With a null among them, the answer only stretches the range."""


class CookeInputs(Inputs):
    probabilities: list[Annotated[float, Field(ge=1e-6, le=1 - 1e-6)]] = Field(
        list(USUAL_PROBABILITIES), min_length=2, max_length=11
    )
    items: list[CookeItem] = Field(min_length=1, max_length=MOST_ITEMS)
    answers: list[CookeAnswer] = Field(min_length=1, max_length=MOST_CELLS)
    weights: dict[str, Annotated[float, Field(ge=0, le=LARGEST)]] | None = None
    """The facilitator's weight for each expert. They make the pool `given`."""
    cutoff: float = Field(0, ge=0, le=1, title=N_("Cut-off where it is not optimised"))
    overshoot: float = Field(OVERSHOOT, ge=0.001, le=10, title=N_("Overshoot of the range"))
    robustness_pool: Weighting = Field("global_optimised", title=N_("Pool tested for robustness"))
    leave_out_experts: bool | None = Field(None, title=N_("Leave out each expert"))
    """Null: yes, unless the study is too large."""
    leave_out_seeds: int | None = Field(None, ge=0, title=N_("Most seeds left out together"))
    """Null: one, unless the study is too large."""

    @property
    def experts(self) -> list[str]:
        return list(dict.fromkeys(answer.expert for answer in self.answers))

    def assessments(self) -> Assessments:
        rows = {item.key: row for row, item in enumerate(self.items)}
        columns = {expert: column for column, expert in enumerate(self.experts)}
        quantiles = np.full((len(rows), len(columns), len(self.probabilities)), np.nan)
        cells = [rows[a.item] for a in self.answers], [columns[a.expert] for a in self.answers]
        quantiles[cells] = np.array([answer.quantiles for answer in self.answers], float)
        truths = np.array([item.realization for item in self.items], float)
        is_log = np.array([item.scale == "log" for item in self.items])
        quantiles[is_log], truths[is_log] = np.log(quantiles[is_log]), np.log(truths[is_log])
        return Assessments(quantiles, truths, np.array(self.probabilities), self.overshoot)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if any(higher - lower < 1e-6 for lower, higher in pairwise(self.probabilities)):
            raise InputError(_("must rise"), "probabilities")
        experts = len(self.experts)
        if experts > MOST_EXPERTS or experts * len(self.items) > MOST_CELLS:
            cause = _("may hold at most {experts} experts, and {cells} experts × items")
            raise InputError(cause.format(experts=MOST_EXPERTS, cells=MOST_CELLS), "answers")
        problems = [*self._item_problems(), *self._answer_problems(), *self._weight_problems()]
        if problems:
            raise InputError.of(problems[:LISTED_PROBLEMS])
        if all(None in answer.quantiles for answer in self.answers):
            raise InputError(_("no answer has all its quantiles"), "answers")
        return self

    def _item_problems(self) -> Iterator[Problem]:
        uses = Counter(item.key for item in self.items)
        for item in self.items:
            place = _("item “{item}”").format(item=item.key)
            if uses.pop(item.key, 1) > 1:
                yield Problem(place, _("is given twice"))
            if item.realization is not None:
                try:
                    check_on_scale(item.realization, log_scale=item.scale == "log")
                except InputError as error:
                    yield Problem(place, _("the true value {cause}").format(cause=error))

    def _answer_problems(self) -> Iterator[Problem]:
        scales = {item.key: item.scale for item in self.items}
        seen = set()
        for answer in self.answers:
            try:
                if answer.item not in scales:
                    raise InputError(_("there is no such item"))
                if (answer.expert, answer.item) in seen:
                    raise InputError(_("is given twice"))
                if len(answer.quantiles) != len(self.probabilities):
                    cause = _("needs one quantile for each probability, {count} in all")
                    raise InputError(cause.format(count=len(self.probabilities)))
                check_quantiles(answer.quantiles, log_scale=scales[answer.item] == "log")
            except InputError as error:
                yield Problem(name_answer(answer.expert, answer.item), str(error))
            seen.add((answer.expert, answer.item))

    def _weight_problems(self) -> Iterator[Problem]:
        if self.weights is None:
            if self.robustness_pool == "given":
                yield Problem("weights", _("is required"))
            return
        experts = set(self.experts)
        for expert in sorted(experts ^ self.weights.keys()):
            cause = _("is required") if expert in experts else _("there is no such expert")
            yield Problem(f"weights.{expert}", cause)
        if not any(self.weights.values()):
            yield Problem("weights", _("needs at least one weight above 0"))
