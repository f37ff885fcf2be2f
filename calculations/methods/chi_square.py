"""Pearson's chi-square test of whether times to failure follow a law.

χ² = Σ (nᵢ − eᵢ)² / eᵢ, on bins − estimated parameters − 1 degrees of freedom.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.schema import Inputs, Result

FEWEST_EXPECTED = 5
MOST_BINS = 10_000
MOST_TIMES = 1_000_000
TOO_FEW_BINS = N_("Too few bins expect 5 failures or more to leave a degree of freedom.")

Time = Annotated[float, Field(ge=0, le=1e100)]
Count = Annotated[int, Field(ge=0, le=10**14)]


class Exponential(Inputs):
    """Give the mean or the rate. With neither, the mean is fitted to `times`."""

    mean: float | None = Field(None, ge=1e-100, le=1e100)
    rate: float | None = Field(None, ge=1e-100, le=1e100)

    @model_validator(mode="after")
    def _at_most_one(self) -> Self:
        if self.mean and self.rate:
            raise ValueError(_("give the mean or the rate, not both"))
        return self


class Law(Inputs):
    exponential: Exponential = Exponential()

    @property
    def mean(self) -> float | None:
        rate = self.exponential.rate
        return 1 / rate if rate else self.exponential.mean


class ChiSquareInputs(Inputs):
    """Either `edges` with `counts`, or measured `times`."""

    edges: list[Time] | None = Field(None, min_length=2, max_length=MOST_BINS)
    """Each bin's lower edge, from 0. The last bin is open. For `times` they may be left out."""
    counts: list[Count] | None = Field(None, min_length=2, max_length=MOST_BINS)
    times: list[Time] | None = Field(None, min_length=1, max_length=MOST_TIMES)
    law: Law = Law()
    estimated_parameters: int | None = Field(
        None, ge=0, le=MOST_BINS, title=N_("Parameters estimated from these data")
    )
    """How many of the law's parameters came from these data: 1 if fitted here, else 0."""
    alpha: float = Field(0.05, gt=0, lt=1, title=N_("Significance level"))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.counts is None) == (self.times is None):
            raise InputError(_("give either counts with edges, or times"), "counts")
        if self.edges and self.edges[0] != 0:
            raise InputError(_("the first bin must start at 0"), "edges.0")
        for position, (lower, upper) in enumerate(pairwise(self.edges or []), 1):
            if upper <= lower:
                raise InputError(_("must be above the edge before it"), f"edges.{position}")
        if self.counts is not None:
            if len(self.edges or []) != len(self.counts):
                raise InputError(_("give one lower edge for each count"), "edges")
            if not any(self.counts):
                raise InputError(_("are all zero"), "counts")
            if self.law.mean is None:
                raise InputError(_("is required"), "law.exponential.mean")
        elif self.law.mean is None and not any(self.times or []):
            raise InputError(_("are all zero"), "times")
        return self


class Bin(Result):
    lower: float = Field(title=N_("From"))
    upper: float | None = Field(title=N_("To"))
    """The last bin is open."""
    observed: int = Field(title=N_("Observed"))
    expected: float = Field(title=N_("Expected"))


class GoodnessOfFit(Result):
    chi2: float | None = Field(None, title="χ²")
    df: int | None = Field(None, title=N_("Degrees of freedom"))
    p: float | None = Field(None, title=N_("p-value"))
    critical: float | None = Field(None, title=N_("Critical value"))
    rejected: bool | None = Field(None, title=N_("Law rejected"))
    reason: str | None = Field(None, title=N_("Why there is no test"))
    largest_gap: float = Field(title=N_("Largest gap in R(t)"))
    """The size of the departure. With very many failures even a tiny one is significant."""
    bins: list[Bin] = Field(title=N_("Bins"))
    """As they were tested, after those that expect under 5 were merged."""


class ChiSquare(GoodnessOfFit):
    n: int = Field(title=N_("Failures"))
    mean: float = Field(title=N_("Mean of the exponential law"))
    alpha: float = Field(title=N_("Significance level"))


def chi_square(inputs: ChiSquareInputs) -> ChiSquare:
    """Test counts, or measured times, against the exponential law.

    >>> measured = {"edges": [0, 5, 10, 15, 20, 25, 35], "counts": [17, 20, 10, 6, 9, 7, 9]}
    >>> law = {"law": {"exponential": {"mean": 16.3}}, "estimated_parameters": 1}
    >>> round(chi_square(ChiSquareInputs.parse(measured | law)).chi2, 4)
    4.4065
    """
    times = np.sort(inputs.times or [])
    mean = inputs.law.mean or float(times.mean())
    edges = np.array(inputs.edges) if inputs.edges else _equally_likely_edges(len(times), mean)
    counts = inputs.counts or np.diff(times.searchsorted(edges), append=len(times)).tolist()
    estimated = inputs.estimated_parameters
    fit = goodness_of_fit(
        edges,
        counts,
        np.exp(-edges / mean),
        estimated_parameters=int(inputs.law.mean is None) if estimated is None else estimated,
        alpha=inputs.alpha,
        largest_gap=_largest_gap(times, mean) if len(times) else None,
    )
    return ChiSquare(**dict(fit), n=sum(counts), mean=mean, alpha=inputs.alpha)


def goodness_of_fit(
    edges: np.ndarray,
    counts: Sequence[int],
    reliability: np.ndarray,
    *,
    estimated_parameters: int,
    alpha: float = 0.05,
    largest_gap: float | None = None,
) -> GoodnessOfFit:
    """The test for any law, given its R(t) at each bin's lower edge.

    The gap between the curves is measured at the edges, unless the caller knows it better.
    """
    total = sum(counts)
    if largest_gap is None:
        surviving = np.cumsum(counts[::-1])[::-1] / total
        largest_gap = float(np.abs(surviving - reliability).max())
    expected = total * (reliability - np.append(reliability[1:], 0))
    starts = _merged_starts(expected)
    observed, expected = np.add.reduceat(counts, starts), np.add.reduceat(expected, starts)
    columns = zip(edges[starts], [*edges[starts[1:]], None], observed, expected, strict=True)
    bins = [Bin(lower=a, upper=b, observed=int(n), expected=e) for a, b, n, e in columns]
    df = len(bins) - estimated_parameters - 1
    if df < 1:
        return GoodnessOfFit(reason=TOO_FEW_BINS, largest_gap=largest_gap, bins=bins)
    chi2 = float(((observed - expected) ** 2 / expected).sum())
    critical = float(special.chdtri(df, alpha))
    return GoodnessOfFit(
        chi2=chi2,
        df=df,
        p=special.chdtrc(df, chi2),
        critical=critical,
        rejected=chi2 > critical,
        largest_gap=largest_gap,
        bins=bins,
    )


def _merged_starts(expected: np.ndarray) -> list[int]:
    """Join bins from the left until each expects enough. A short rest joins the bin before it."""
    starts, gathered = [0], 0.0
    for position, count in enumerate(expected):
        gathered += count
        if gathered >= FEWEST_EXPECTED * (1 - 1e-9):  # 5 may have been rounded to just under it
            starts.append(position + 1)
            gathered = 0
    return starts[:-1] or [0]


def _equally_likely_edges(count: int, mean: float) -> np.ndarray:
    bins = max(min(round(2 * count**0.4), count // FEWEST_EXPECTED), 1)
    return mean * np.log(bins / np.arange(bins, 0, -1))


def _largest_gap(ordered_times: np.ndarray, mean: float) -> float:
    """The Kolmogorov-Smirnov distance."""
    failed = -np.expm1(-ordered_times / mean)
    steps = np.linspace(0, 1, len(failed) + 1)
    return float(max((steps[1:] - failed).max(), (failed - steps[:-1]).max()))
