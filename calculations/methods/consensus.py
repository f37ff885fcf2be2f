"""Whether a panel agrees on one item. W sees only order, so each item needs its own verdict."""

import math
from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.schema import Inputs, Result

RuleName = Literal["cv", "iqr", "ratio", "band", "comet", "rand", "share", "w"]
Outcome = Literal[
    "agreed",
    "in",
    "out",
    "middle",
    "appropriate",
    "inappropriate",
    "uncertain",
    "disagreement",
    "no_consensus",
    "too_few",
    "not_judged",
]
DEFAULT_THRESHOLDS = {"cv": 0.2, "iqr": 1, "ratio": 3, "band": 0.75, "share": 0.75, "w": 0.7}
CONSENSUS = ("agreed", "in", "out", "middle", "appropriate", "inappropriate")
# A figure that is exactly on a threshold must not miss it by a rounding error.
SLACK = 1e-9


class Rule(Inputs):
    """A definition of consensus. COMET and RAND/UCLA have fixed thresholds."""

    name: RuleName
    threshold: float | None = Field(None, ge=0)
    band: tuple[int, int] | None = None
    """For `band`: the ratings that accept an item. By default, the top third of the scale."""

    @model_validator(mode="before")
    @classmethod
    def _write_out_the_default(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("threshold") is None:
            return {**given, "threshold": DEFAULT_THRESHOLDS.get(str(given.get("name")))}
        return given

    @model_validator(mode="after")
    def _fits_its_name(self) -> Self:
        if self.name not in DEFAULT_THRESHOLDS and self.threshold is not None:
            raise InputError(_("is fixed for this rule"), "threshold")
        if self.name in ("band", "share", "w") and not 0 < self.limit <= 1:
            raise InputError(_("must be above 0 and at most 1"), "threshold")
        if self.band and (self.name != "band" or self.band[0] > self.band[1]):
            raise InputError(_("needs the rule “band”, and the lower rating first"), "band")
        return self

    @property
    def limit(self) -> float:
        return self.threshold or 0


class Verdict(Result):
    outcome: Outcome
    consensus: bool | None
    """Null for an item that no rule judges, such as free text."""
    measure: float | None = None
    """What the rule looked at: the CV, the share in the band, and so on."""
    rule: Rule | None = None

    @classmethod
    def of(cls, outcome: Outcome, rule: Rule | None, measure: float | None = None) -> Self:
        consensus = None if outcome == "not_judged" else outcome in CONSENSUS
        return cls(outcome=outcome, consensus=consensus, measure=measure, rule=rule)


class Statistics(Result):
    """Quartiles are linear (R's type 7), and the SD is the sample's."""

    minimum: float
    q1: float
    median: float
    q3: float
    maximum: float
    iqr: float
    mean: float
    sd: float | None
    """Null for a single answer."""
    cv: float | None
    """Null for a single answer, or for differing answers whose mean is 0."""
    geometric_mean: float | None
    """Null unless all answers are above 0; so is `quartile_ratio`."""
    quartile_ratio: float | None


def describe(values: Sequence[float]) -> Statistics:
    """
    >>> describe([1, 2, 3, 10]).q3
    4.75
    """
    minimum, q1, median, q3, maximum = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    mean = math.fsum(values) / len(values)
    sd = cv = None
    if len(values) > 1:
        sd = float(np.std(values, ddof=1)) if maximum > minimum else 0.0
        cv = 0.0 if sd == 0 else sd / abs(mean) if abs(mean) > sd * 1e-15 else None
    positive = minimum > 0
    return Statistics(
        minimum=minimum,
        q1=q1,
        median=median,
        q3=q3,
        maximum=maximum,
        iqr=q3 - q1,
        mean=mean,
        sd=sd,
        cv=cv,
        geometric_mean=math.exp(np.log(values).mean()) if positive else None,
        quartile_ratio=q3 / q1 if positive else None,
    )


def judge_spread(statistics: Statistics, rule: Rule) -> Verdict:
    """For the rules `cv`, `iqr` and `ratio`."""
    spreads = {"cv": statistics.cv, "iqr": statistics.iqr, "ratio": statistics.quartile_ratio}
    spread = spreads[rule.name]
    agreed = spread is not None and spread <= rule.limit * (1 + SLACK)
    return Verdict.of("agreed" if agreed else "no_consensus", rule, spread)


def judge_share(share: float, rule: Rule) -> Verdict:
    return Verdict.of("agreed" if share >= rule.limit - SLACK else "no_consensus", rule, share)


def judge_ratings(
    ratings: Sequence[float], rule: Rule, *, scale: tuple[int, int], abstentions: int = 0
) -> Verdict:
    """`abstentions` are the “don't know” answers that count in the denominator.

    >>> judge_ratings([7, 8, 9, 5], Rule(name="comet"), scale=(1, 9)).outcome
    'in'
    """

    def share(low: int, high: int) -> float:
        return sum(low <= rating <= high for rating in ratings) / (len(ratings) + abstentions)

    if rule.name == "band":
        shares = {outcome: share(*band) for outcome, band in _bands(rule, *scale).items()}
        fullest = max(shares, key=shares.__getitem__)
        agreed = shares[fullest] >= rule.limit - SLACK
        return Verdict.of(fullest if agreed else "no_consensus", rule, shares[fullest])
    if rule.name == "comet":
        top, bottom = share(7, 9), share(1, 3)
        agreed = max(top, bottom) >= 0.7 - SLACK and min(top, bottom) < 0.15 - SLACK
        side: Outcome = "in" if top > bottom else "out"
        return Verdict.of(side if agreed else "no_consensus", rule, max(top, bottom))
    if rule.name == "rand":
        return _judge_appropriateness(ratings, rule)
    return judge_spread(describe(ratings), rule)


def _bands(rule: Rule, lowest: int, highest: int) -> dict[Outcome, tuple[int, int]]:
    third = math.ceil((highest - lowest + 1) / 3)
    low, high = rule.band or (highest - third + 1, highest)
    mirror = (lowest + highest - high, lowest + highest - low)
    bands: dict[Outcome, tuple[int, int]] = {"in": (low, high)}
    if mirror[1] < low or mirror[0] > high:
        bands["out"] = mirror
    if rule.band is None:
        bands["middle"] = (mirror[1] + 1, low - 1)
    return bands


def _judge_appropriateness(ratings: Sequence[float], rule: Rule) -> Verdict:
    """The RAND/UCLA method. Its measure is the disagreement index, IPR / IPRAS."""
    p30, median, p70 = np.quantile(ratings, [0.3, 0.5, 0.7]).tolist()
    index = (p70 - p30) / (2.35 + 1.5 * abs((p30 + p70) / 2 - 5))
    if index > 1 + SLACK:
        return Verdict.of("disagreement", rule, index)
    if median >= 7 or median <= 3:
        return Verdict.of("appropriate" if median >= 7 else "inappropriate", rule, index)
    return Verdict.of("uncertain", rule, index)
