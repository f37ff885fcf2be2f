from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.methods.concordance import Concordance
from calculations.methods.consensus import Rule, Statistics, Verdict
from calculations.schema import Result
from calculations.tables.numbers import write_typed_number
from surveys.limits import LARGEST_NUMBER

if TYPE_CHECKING:
    from surveys.models import Wording

ReadNumber = Callable[[str], float]
WHOLE = ""  # the one part of an answer that has no others


class Bin(Result):
    """A rating, an option, or a range of numbers."""

    label: str
    count: int
    share: float
    low: float | None = None
    high: float | None = None


class OptionStatistics(Statistics):
    option: str


class Range(Result):
    """The 5%, 50% and 95% points."""

    low: float
    best: float
    high: float

    @classmethod
    def of(cls, rising: Sequence[float]) -> Self:
        low, best, high = rising
        return cls(low=low, best=best, high=high)

    @property
    def rising(self) -> list[float]:
        return [self.low, self.best, self.high]


class Summary(Result):
    """A panel's answers to one item, with nothing that tells whose they are."""

    n: int
    dont_know: int
    statistics: Statistics | None = None
    distribution: list[Bin] = []
    options: list[OptionStatistics] = []
    """Of the ranks or the shares that each option was given."""
    concordance: Concordance | None = None
    ranges: list[Range] = []
    """Everyone's, in order of their values. `statistics` then describes the best values."""
    pooled: Range | None = None
    """With equal weights."""


class ItemType(ABC):
    label: ClassVar[str]
    uses: ClassVar[tuple[str, ...]] = ()
    """Which of unit, minimum, maximum, options and true_value mean something for this type."""
    rules: ClassVar[tuple[Rule, ...]] = ()
    """The consensus rules that fit, the default first."""
    is_scalar: ClassVar[bool] = False
    """Whether answers are single numbers, by which a panelist's items can be put in order."""
    is_range: ClassVar[bool] = False
    """Whether answers are quantiles, which can be pooled and scored."""
    log_scale: ClassVar[bool] = False

    def complete(self, wording: Wording) -> None:  # noqa: B027
        """Fill in what a definition leaves out, and refuse one that makes no sense."""

    def check_rule(self, wording: Wording | None, rule: Rule) -> None:
        names = [each.name for each in self.rules]
        if rule.name not in names:
            cause = _("the rule “{name}” does not fit this type; choose from: {names}")
            raise InputError(cause.format(name=rule.name, names=", ".join(names) or "–"), "rule")

    def scale(self, wording: Wording) -> Hashable:
        """Equal for items whose answers can be compared."""
        return wording.unit, frozenset(wording.options)

    def means_the_same(self, wording: Wording, earlier: Wording) -> bool:
        return self.scale(wording) == self.scale(earlier)

    def parts(self, wording: Wording) -> list[str]:
        """An answer has a box on the form, and a column in a table, for each of these."""
        return [WHOLE]

    @abstractmethod
    def clean(self, wording: Wording, value: Any) -> Any:
        """A JSON value as it is stored, or `InputError`."""

    def read(self, wording: Wording, texts: Mapping[str, str], read_number: ReadNumber) -> Any:
        """The JSON value for what was typed in the parts that are not empty."""
        return texts[WHOLE]

    def split(self, wording: Wording, value: Any) -> dict[str, Any]:
        """A stored value, by part."""
        return {WHOLE: value}

    def write(self, wording: Wording, value: Any) -> list[str]:
        """What the form's boxes hold for a stored value or for none. `read` gives it back."""
        cells = {} if value is None else self.split(wording, value)
        in_order = [cells.get(part, "") for part in self.parts(wording)]
        return [cell if isinstance(cell, str) else write_typed_number(cell) for cell in in_order]

    def describe(self, wording: Wording, value: Any) -> str:
        """A stored value, in words."""
        return str(value)

    def series(self, wording: Wording, values: Sequence[Any]) -> dict[str, list[float]]:
        """The answers as columns of numbers, for comparing rounds and people."""
        return {}

    def summarise(
        self, wording: Wording, values: Sequence[Any], *, total: int, seed: int
    ) -> dict[str, Any]:
        """The type's fields of a `Summary`, for one or more values. Shares are out of `total`."""
        return {}

    def judge(
        self, wording: Wording, values: Sequence[Any], summary: Summary, terms: Terms
    ) -> Verdict:
        return Verdict.of("not_judged", None)

    def slips(self, wording: Wording, values: Sequence[Any]) -> list[bool]:
        """Which values are so far from the rest that they may be mistyped."""
        return [False] * len(values)


class Terms(NamedTuple):
    """What an item is judged by."""

    rule: Rule
    abstentions: int
    significance: float


def as_number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(_("must be a number"))
    if not abs(value) <= LARGEST_NUMBER:
        raise InputError(_("must be a finite number, no larger than 10⁵⁰"))
    return float(value)
