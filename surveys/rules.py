"""A study's rules: what counts as consensus, and when to stop."""

from typing import Any, Literal

from pydantic import Field, field_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.methods.consensus import Rule
from calculations.schema import Inputs
from surveys.item_types import ITEM_TYPES
from surveys.models import Wording

# No figures are shown for fewer people than this, as they could be told apart.
SMALLEST_GROUP = 3

StudyAverage = Literal["mean", "median", "weighted", "cooke", "cooke_optimised"]


class Rules(Inputs):
    planned_rounds: int = Field(3, ge=1, le=1000)
    """After this round the advice is to stop. More can still be opened."""
    fewest_answers: int = Field(3, ge=2, le=5000)
    """With fewer answers an item gets no verdict."""
    count_dont_know: bool = True
    """Whether “don't know” counts in the denominator of a share."""
    stable_share: float = Field(0.15, ge=0, le=1)
    """An item is stable when no more than this share changed their answer."""
    significance: float = Field(0.05, gt=0, lt=1)
    average: StudyAverage = "mean"
    """How experts are weighted in a device forecast and in pooled ranges: equally (`mean`,
    `median`), by the facilitator (`weighted`), or by Cooke's global weights."""
    consensus: dict[str, Rule] = Field({}, validate_default=True)
    """The rule for each type of item. An item may have its own."""

    @field_validator("consensus")
    @classmethod
    def _with_a_rule_for_each_type(cls, given: dict[str, Rule]) -> dict[str, Rule]:
        for name, rule in given.items():
            if name not in ITEM_TYPES:
                raise InputError(_("is not a type of item"), name)
            try:
                ITEM_TYPES[name].check_rule(None, rule)
            except InputError as error:
                raise error.within(name) from None
        return {name: each.rules[0] for name, each in ITEM_TYPES.items() if each.rules} | given

    def rule_for(self, wording: Wording) -> Rule | None:
        return Rule.parse(wording.rule) if wording.rule else self.consensus.get(wording.type)


def changed_rules(current: dict[str, Any], changes: Any) -> dict[str, Any]:
    """The rules to store, with every default written out. What `changes` omits is kept."""
    if isinstance(changes, dict):
        if isinstance(changes.get("consensus"), dict):
            changes = changes | {"consensus": current.get("consensus", {}) | changes["consensus"]}
        changes = current | changes
    try:
        return Rules.parse(changes).model_dump(mode="json")
    except InputError as error:
        raise error.within("rules") from None
