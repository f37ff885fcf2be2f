"""The shape of a round's result. It holds pseudonyms, and none of the panelists' words."""

from typing import Any, Literal

from calculations.methods.concordance import Concordance
from calculations.methods.consensus import Verdict
from calculations.methods.element_rate import ElementRate
from calculations.methods.forecast import Forecast
from calculations.methods.module_weights import ModuleWeights
from calculations.schema import Note, Result, Seed
from surveys.item_types.base import Summary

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
    from_groups: bool
    """Nobody gave this element a gain, so αi is αe."""


class DeviceResult(Forecast):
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
    attrition: Attrition
    forecast: DeviceResult | None
    """Null unless the study is a device forecast."""

    @property
    def items(self) -> dict[str, ItemResult]:
        return {item.key: item for section in self.sections for item in section.items}
