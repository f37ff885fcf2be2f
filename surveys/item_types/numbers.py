from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.consensus import Rule, Verdict, describe, judge_spread
from calculations.methods.outliers import far_from_the_rest
from calculations.methods.quantities import check_range
from calculations.rates import PER_HOUR, describe_rate, is_per_hour, read_rate
from surveys.item_types.base import WHOLE, Bin, ItemType, ReadNumber, Summary, Terms, as_number
from surveys.limits import LARGEST_NUMBER

if TYPE_CHECKING:
    from surveys.models import Wording

ALL_DIGITS = 15


class Number(ItemType):
    label = N_("Number")
    uses = ("unit", "minimum", "maximum")
    rules: ClassVar[tuple[Rule, ...]] = (Rule(name="cv"), Rule(name="iqr"))
    is_scalar = True

    def complete(self, wording: Wording) -> None:
        low, high = wording.minimum, wording.maximum
        if low is not None and high is not None and low >= high:
            raise InputError(_("must be above the lowest value"), "maximum")

    def clean(self, wording: Wording, value: Any) -> float:
        number = as_number(value)
        check_range(number, wording.minimum, wording.maximum)
        return number

    def read(self, wording: Wording, texts: Mapping[str, str], read_number: ReadNumber) -> float:
        text = texts[WHOLE]
        if wording.unit and not is_per_hour(wording.unit) and text != wording.unit:
            # People repeat the unit, and where that is "%", 15% is 15.
            text = text.removesuffix(wording.unit).strip()
        return read_rate(text, read_number) if is_per_hour(wording.unit) else read_number(text)

    def describe(self, wording: Wording, value: float) -> str:
        if is_per_hour(wording.unit):
            return describe_rate(value, ALL_DIGITS)
        return f"{format_number(value, ALL_DIGITS)} {wording.unit}".strip()

    def series(self, wording: Wording, values: Sequence[float]) -> dict[str, list[float]]:
        return {WHOLE: [float(value) for value in values]}

    def summarise(
        self, wording: Wording, values: Sequence[float], *, total: int, seed: int
    ) -> dict[str, Any]:
        numbers = self.series(wording, values)[WHOLE]
        return {"statistics": describe(numbers), "distribution": self._histogram(numbers)}

    def judge(
        self, wording: Wording, values: Sequence[float], summary: Summary, terms: Terms
    ) -> Verdict:
        assert summary.statistics
        return judge_spread(summary.statistics, terms.rule)

    def slips(self, wording: Wording, values: Sequence[float]) -> list[bool]:
        return far_from_the_rest(values, log_scale=self.log_scale)

    def _histogram(self, values: list[float]) -> list[Bin]:
        low, high = min(values), max(values)
        size = 1 if math.isclose(low, high) else min(12, 4 + math.isqrt(len(values)))
        edges = (np.geomspace if self.log_scale else np.linspace)(low, high, size + 1)
        counts = np.bincount(np.searchsorted(edges[1:-1], values, side="right"), minlength=size)
        return [
            Bin(
                label=f"{start:.4g} – {end:.4g}",
                count=n,
                share=n / len(values),
                low=start,
                high=end,
            )
            for start, end, n in zip(edges, edges[1:], counts, strict=False)
        ]


class Rate(Number):
    """A rate or a time, on which experts differ by factors."""

    label = N_("Rate or time (log scale)")
    rules = (Rule(name="ratio"), Rule(name="cv"), Rule(name="iqr"))
    log_scale = True

    def complete(self, wording: Wording) -> None:
        super().complete(wording)
        wording.unit = wording.unit or PER_HOUR
        for name in ("minimum", "maximum"):
            if getattr(wording, name) is not None and getattr(wording, name) <= 0:
                raise InputError(_("must be above 0 on a log scale"), name)

    def clean(self, wording: Wording, value: Any) -> float:
        if as_number(value) < 1 / LARGEST_NUMBER:
            raise InputError(_("must be above 0 on a log scale"))
        return super().clean(wording, value)
