"""An answer that is a range: the 5%, 50% and 95% points of what the expert believes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.consensus import Rule, Verdict, describe
from calculations.methods.cooke.distributions import pool_answers
from calculations.methods.cooke.inputs import USUAL_PROBABILITIES, check_on_scale, check_quantiles
from calculations.methods.outliers import far_from_the_rest
from calculations.rates import is_per_hour
from surveys.item_types.base import WHOLE, ItemType, Range, ReadNumber, Summary, Terms
from surveys.item_types.numbers import ALL_DIGITS, Number, Rate

if TYPE_CHECKING:
    from surveys.models import Wording

Answer = dict[str, float]
RISING = ("low", "best", "high")
# The extremes come first: people who start from their best value give too narrow a range.
AS_ASKED = {"low": N_("the low value"), "high": N_("the high value"), "best": N_("the best value")}

_number = Number()


def rising(value: Answer) -> list[float]:
    return [value[part] for part in RISING]


class Quantiles(ItemType):
    """Stored as {low, best, high}. A rising list of three is taken too."""

    label = N_("Range: low, high and best")
    uses = ("unit", "minimum", "maximum", "true_value")
    rules: ClassVar[tuple[Rule, ...]] = Number.rules
    is_range = True

    def complete(self, wording: Wording) -> None:
        _number.complete(wording)
        for name in ("minimum", "maximum", "true_value"):
            if (value := getattr(wording, name, None)) is not None:
                try:
                    self._clean_one(wording, value)
                except InputError as error:
                    raise error.within(name) from None

    def parts(self, wording: Wording) -> list[str]:
        return list(AS_ASKED)

    def clean(self, wording: Wording, value: Any) -> Answer:
        if isinstance(value, list) and len(value) == len(RISING):
            value = dict(zip(RISING, value, strict=True))
        if not isinstance(value, dict) or value.keys() - RISING:
            raise InputError(_("needs three numbers: low, high and best"))
        if missing := [_(name) for part, name in AS_ASKED.items() if value.get(part) is None]:
            raise InputError(_("still needed: {parts}").format(parts=", ".join(missing)))
        answer = {part: self._clean_one(wording, value[part]) for part in RISING}
        try:
            check_quantiles(rising(answer), log_scale=self.log_scale)
        except InputError:
            cause = _(
                "the values must rise from low ({low}) through best ({best}) to high ({high})"
            )
            shown = {part: format_number(number, 12) for part, number in answer.items()}
            raise InputError(cause.format(**shown)) from None
        return answer

    def read(self, wording: Wording, texts: Mapping[str, str], read_number: ReadNumber) -> Answer:
        return {p: _number.read(wording, {WHOLE: text}, read_number) for p, text in texts.items()}

    def split(self, wording: Wording, value: Answer) -> Answer:
        return value

    def describe(self, wording: Wording, value: Answer) -> str:
        unit = "/h" if is_per_hour(wording.unit) else wording.unit
        low, best, high = (format_number(number, ALL_DIGITS) for number in rising(value))
        words = _("{low} to {high}, best {best} {unit}")
        return words.format(low=low, high=high, best=best, unit=unit).strip()

    def series(self, wording: Wording, values: Sequence[Answer]) -> dict[str, list[float]]:
        return {WHOLE: [value["best"] for value in values]}

    def summarise(
        self, wording: Wording, values: Sequence[Answer], *, total: int, seed: int
    ) -> dict[str, Any]:
        """Panelists see this, so it must depend on neither true values, weights nor who is who."""
        in_order = sorted(values, key=lambda value: (value["best"], value["low"], value["high"]))
        answers = [rising(value) for value in in_order]
        return {
            "statistics": describe([value["best"] for value in in_order]),
            "ranges": [Range.of(answer) for answer in answers],
            "pooled": Range.of(
                pool_answers(answers, USUAL_PROBABILITIES, log_scale=self.log_scale)
            ),
        }

    def judge(
        self, wording: Wording, values: Sequence[Answer], summary: Summary, terms: Terms
    ) -> Verdict:
        return _number.judge(wording, [value["best"] for value in values], summary, terms)

    def slips(self, wording: Wording, values: Sequence[Answer]) -> list[bool]:
        return far_from_the_rest([value["best"] for value in values], log_scale=self.log_scale)

    def _clean_one(self, wording: Wording, value: Any) -> float:
        number = _number.clean(wording, value)
        check_on_scale(number, log_scale=self.log_scale)
        return number


class LogQuantiles(Quantiles):
    label = N_("Range on a log scale")
    rules = Rate.rules
    log_scale = True
