"""What is known of each unit's life: it ended between a lower and an upper time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from calculations.errors import InputError, Problem
from calculations.language import format_number
from calculations.language import gettext as _

MOST_UNITS = 10**12
LISTED_FAULTS = 20
# Far wider than any real life, and narrow enough that no sum or quotient overflows.
SHORTEST, LONGEST = 1e-50, 1e50

Count = Annotated[int, Field(ge=0, le=MOST_UNITS)]
Confidence = Annotated[float, Field(ge=0.5, le=0.999999)]
TimeUnit = Annotated[str, Field(min_length=1, max_length=40)]


class Fault(NamedTuple):
    field: str
    row: int
    cause: str


@dataclass(frozen=True)
class Observations:
    """Equal times are a failure at that time. An infinite upper one is a unit still running."""

    lower: np.ndarray
    upper: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, lower: ArrayLike, upper: ArrayLike, counts: ArrayLike | None = None) -> Self:
        lower, upper = np.asarray(lower, float), np.asarray(upper, float)
        counts = np.ones_like(lower) if counts is None else np.asarray(counts, float)
        if faults := list(find_faults(lower, upper)):
            raise InputError.of(Problem(f"{field}.{row}", cause) for field, row, cause in faults)
        if not 0 < counts.sum() <= MOST_UNITS:
            cause = _("must add up to between 1 and {most} units")
            raise InputError(cause.format(most=format_number(MOST_UNITS)), "counts")
        present = slice(None) if counts.all() else counts > 0
        return cls(lower[present], upper[present], counts[present])

    @property
    def is_exact(self) -> np.ndarray:
        return self.lower == self.upper

    @property
    def is_running(self) -> np.ndarray:
        return np.isinf(self.upper)

    @property
    def is_interval(self) -> np.ndarray:
        return ~(self.is_exact | self.is_running)

    @property
    def last_seen(self) -> np.ndarray:
        return np.where(self.is_running, self.lower, self.upper)

    def count(self, chosen: np.ndarray) -> int:
        return int(self.counts[chosen].sum())


def find_faults(lower: np.ndarray, upper: np.ndarray) -> Iterator[Fault]:
    """The first few rows with each kind of fault, so that a table can name its own cells."""

    def is_out_of_range(times: np.ndarray) -> np.ndarray:
        return ~(times <= 0) & ~((times >= SHORTEST) & (times <= LONGEST))

    out_of_range = _("a time must lie between 1e-50 and 1e50")
    checks = [
        ("lower", lower < 0, _("a time cannot be negative")),
        ("lower", is_out_of_range(lower), out_of_range),
        ("upper", is_out_of_range(upper) & (upper != np.inf), out_of_range),
        ("upper", (upper < 0) & (upper != lower), _("a time cannot be negative")),
        ("upper", (upper >= 0) & (upper < lower), _("the interval ends before it starts")),
        (
            "upper",
            (upper == 0) & (lower == 0),
            _(
                "no law allows a failure at time 0; leave out a unit that never worked, "
                "or write <t for one that was found failed at the first check, at time t"
            ),
        ),
    ]
    listed: set[int] = set()
    for field, is_faulty, cause in checks:
        for row in np.flatnonzero(is_faulty)[:LISTED_FAULTS].tolist():
            if row not in listed:
                listed.add(row)
                yield Fault(field, row, cause)


def read_marked_time(text: str, read_number: Callable[[str], float]) -> tuple[float, float]:
    """`50` failed at 50, `50+` or `>50` was still running then, and `<50` had failed by then."""
    text = text.strip()
    if text.endswith("+"):
        return read_number(text[:-1]), np.inf
    if text.startswith((">", "≥")):
        return read_number(text[1:].removeprefix("=")), np.inf
    if text.startswith(("<", "≤")):
        return 0.0, read_number(text[1:].removeprefix("="))
    time = read_number(text)
    return time, time
