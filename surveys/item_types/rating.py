from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.consensus import Rule, Verdict, describe, judge_ratings
from surveys.item_types.base import WHOLE, Bin, ItemType, ReadNumber, Summary, Terms, as_number

if TYPE_CHECKING:
    from surveys.models import Wording

MOST_POINTS = 21


class Rating(ItemType):
    """Whole numbers on a scale. The options, if any, label its two ends or all its points."""

    label = N_("Rating scale")
    uses = ("minimum", "maximum", "options")
    rules = (Rule(name="band"), Rule(name="iqr"), Rule(name="comet"), Rule(name="rand"))
    is_scalar = True

    def points(self, wording: Wording) -> range:
        return range(int(wording.minimum or 0), int(wording.maximum or 0) + 1)

    def labels(self, wording: Wording) -> dict[int, str]:
        points = self.points(wording)
        labelled = (points[0], points[-1]) if len(wording.options) == 2 else points
        return dict(zip(labelled, wording.options, strict=False))

    def complete(self, wording: Wording) -> None:
        labelled = len(wording.options)
        if wording.minimum is None:
            wording.minimum = 1
        if wording.maximum is None:
            wording.maximum = wording.minimum + labelled - 1 if labelled > 2 else 9
        low, high = wording.minimum, wording.maximum
        if low % 1 or high % 1 or not 1 <= high - low < MOST_POINTS or abs(low) > 1000:
            cause = _("a rating scale has from 2 to {most} whole points")
            raise InputError(cause.format(most=MOST_POINTS), "maximum")
        if labelled not in (0, 2, len(self.points(wording))):
            raise InputError(_("give a label for each end, or one for every point"), "options")

    def check_rule(self, wording: Wording | None, rule: Rule) -> None:
        super().check_rule(wording, rule)
        if wording and rule.name in ("comet", "rand") and self.points(wording) != range(1, 10):
            raise InputError(_("COMET and RAND/UCLA need a scale from 1 to 9"), "rule")
        if wording and rule.band and not set(rule.band) <= set(self.points(wording)):
            raise InputError(_("the band must lie on the scale"), "rule")

    def scale(self, wording: Wording) -> Hashable:
        return self.points(wording)

    def means_the_same(self, wording: Wording, earlier: Wording) -> bool:
        """A label may be reworded, but one that moves to another point turns the scale round."""
        now, then = (
            {label.casefold(): at for at, label in self.labels(w).items()}
            for w in (wording, earlier)
        )
        has_moved = any(now.get(label, point) != point for label, point in then.items())
        return super().means_the_same(wording, earlier) and not has_moved

    def clean(self, wording: Wording, value: Any) -> int:
        points = self.points(wording)
        if as_number(value) not in points:
            cause = _("must be a whole number from {low} to {high}")
            raise InputError(cause.format(low=points[0], high=points[-1]))
        return int(value)

    def read(self, wording: Wording, texts: Mapping[str, str], read_number: ReadNumber) -> float:
        try:
            return read_number(texts[WHOLE])
        except InputError:
            for point, label in self.labels(wording).items():
                if label.casefold() == texts[WHOLE].casefold():
                    return point
            raise

    def describe(self, wording: Wording, value: int) -> str:
        label = self.labels(wording).get(value)
        return f"{value} – {label}" if label else str(value)

    def series(self, wording: Wording, values: Sequence[int]) -> dict[str, list[float]]:
        return {WHOLE: list(values)}

    def summarise(
        self, wording: Wording, values: Sequence[int], *, total: int, seed: int
    ) -> dict[str, Any]:
        counts = Counter(values)
        distribution = [
            Bin(label=str(point), count=counts[point], share=counts[point] / total)
            for point in self.points(wording)
        ]
        return {"statistics": describe(values), "distribution": distribution}

    def judge(
        self, wording: Wording, values: Sequence[int], summary: Summary, terms: Terms
    ) -> Verdict:
        points = self.points(wording)
        scale = (points[0], points[-1])
        return judge_ratings(values, terms.rule, scale=scale, abstentions=terms.abstentions)
