"""The shape of a round's result. It holds pseudonyms, and none of the panelists' words."""

from typing import Any, Literal

from pydantic import Field

from calculations.language import gettext_noop as N_
from calculations.methods.concordance import Concordance
from calculations.methods.consensus import Verdict
from calculations.methods.cooke import Cooke
from calculations.methods.element_rate import ElementRate
from calculations.methods.forecast import Forecast
from calculations.methods.module_weights import ModuleWeights
from calculations.schema import Note, Result, Seed
from surveys.item_types.base import Range, Summary
from surveys.rules import StudyAverage

Decision = Literal[
    "stop_agreed", "stop_stable", "stop_last_round", "too_few_answers", "another_round"
]


class Stability(Result):
    """Among those who answered the item in both rounds."""

    since_round: int
    n: int
    changed: float
    """The share who changed their answer."""
    stable: bool
    median_shift: float | None
    """Null for an item that has no single number as its answer; so is `iqr_shift`."""
    iqr_shift: float | None


class Flag(Result):
    panelist: str
    value: Any


class ItemResult(Summary):
    key: str
    text: str
    type: str
    unit: str
    verdict: Verdict
    stability: Stability | None
    """Null unless somebody answered it on the same scale in an earlier round too."""
    flagged: list[Flag]
    """Answers far from the rest. They count like any other."""
    study_pool: Range | None = None
    """A range item's answers, pooled with the study's weighting. Panelists never see it."""
    pooled_draws: list[float] = []
    """Evenly spaced quantiles of that pool, shuffled: equally likely values."""


class StandingRange(Result):
    """A range item that was not asked again: its last answers, with this round's weights."""

    key: str
    text: str
    unit: str
    study_pool: Range
    pooled_draws: list[float]


class Findings(Result):
    answered: int
    concordance: Concordance
    concordance_items: list[str]
    """The keys of the comparable items that W was computed over."""
    items: list[ItemResult]


class GroupResult(Findings):
    group: str


class SectionResult(Findings):
    title: str
    groups: list[GroupResult]
    small_groups: list[str]
    """Groups in which too few answered to show them apart."""


class Turnout(Result):
    round: int
    group: str | None
    """Null for the whole panel."""
    invited: int
    answered: int
    left: int
    """Answered the round before, and not this one."""
    joined: int
    """Answered this round, and not the one before."""


class LeaverComparison(Result):
    """The previous round's answers of those who left, against those who stayed."""

    key: str
    option: str
    left: int
    stayed: int
    left_mean: float | None
    """Null for too few people to show apart; so is `stayed_mean`."""
    stayed_mean: float | None
    p: float
    """Two-sided Mann–Whitney."""
    p_holm: float


class Attrition(Result):
    turnout: list[Turnout]
    leavers: list[LeaverComparison]


class NewElementRate(ElementRate):
    name: str
    answers: int
    from_groups: bool
    """Nobody gave this element a gain, so αi is αe."""
    lambda_d_draws: list[float]
    """On the same resampled panels as the forecast's draws."""


class WeightedForecast(Result):
    weighting: StudyAverage = Field(title=N_("Weighting"))
    a0: float | None = Field(title=N_("A0, per hour"))
    mtbf: float | None = Field(title=N_("E(T0), hours"))
    lambda_d: float | None = Field(title=N_("λd, per hour"))


class DeviceResult(Forecast):
    weighting: StudyAverage = Field(title=N_("Weighting"))
    weightings: list[WeightedForecast] = Field(title=N_("The weightings side by side"))
    """Empty where equal weights are the only ones."""
    a0_draws: list[float]
    """A0 on each resampled panel: equally likely values. Empty where A0 has no interval."""
    lambda_d_draws: list[float]
    mechanics_experts: list[str]
    electronics_experts: list[str]
    """In the order of the figures per expert."""
    elements: list[NewElementRate]
    module_weights: ModuleWeights | None
    gains_concordance: Concordance
    modules_concordance: Concordance


class Recommendation(Result):
    decision: Decision
    reasons: list[Note]
    items: list[str]
    """The keys of the items without consensus."""


class RoundResult(Result):
    round: int
    version: str
    seed: Seed
    rules: dict[str, Any]
    invited: int
    answered: int
    recommendation: Recommendation
    sections: list[SectionResult]
    standing_ranges: list[StandingRange]
    attrition: Attrition
    forecast: DeviceResult | None
    """Null unless the study is a device forecast."""
    weights: Cooke | None
    """The experts' scores and every weighting of the range items. Null without such answers."""
    weighting_notes: list[Note]

    @property
    def pooled_items(self) -> dict[str, ItemResult | StandingRange]:
        """By key, the range items whose answers count in this round."""
        asked = [item for item in self.items.values() if item.study_pool]
        both: list[ItemResult | StandingRange] = [*asked, *self.standing_ranges]
        return {item.key: item for item in both}

    @property
    def items(self) -> dict[str, ItemResult]:
        return {item.key: item for section in self.sections for item in section.items}
