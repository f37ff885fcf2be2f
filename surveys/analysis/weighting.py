"""Score a study's experts on its seeds, and weight them as its rules say."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from calculations.methods.cooke import Cooke, CookeInputs, cooke
from calculations.methods.cooke.distributions import pool_answers
from calculations.methods.cooke.inputs import MOST_CELLS, USUAL_PROBABILITIES, Weighting
from calculations.rates import is_per_hour
from surveys.analysis.responses import Responses, load_responses
from surveys.item_types.base import Range
from surveys.item_types.quantiles import rising
from surveys.models import Question, Round
from surveys.rules import StudyAverage

POOLED_DRAWS = 500
POOL_OF: dict[StudyAverage, Weighting] = {
    "mean": "equal",
    "median": "equal",
    "weighted": "given",
    "cooke": "global",
    "cooke_optimised": "global_optimised",
}

# Where a weighting leaves none of those who answered with any weight, the next one is used.
POOLS_TRIED = {"cooke": ["global"], "cooke_optimised": ["global_optimised", "global"]}


@dataclass(frozen=True)
class PanelWeights:
    average: StudyAverage
    given: Mapping[str, float]
    """The facilitator's, by pseudonym and in the panel's order."""
    scores: Cooke | None

    def of(self, people: Collection[str]) -> list[float]:
        return next((each for each in self._choices(people) if any(each)), [1.0] * len(people))

    def falls_back(self, people: Collection[str]) -> bool:
        """Whether Cooke's weights were asked for, and give all these people nothing."""
        choices = self._choices(people)
        return self.average in POOLS_TRIED and bool(people) and not (choices and any(choices[0]))

    def _choices(self, people: Collection[str]) -> list[list[float]]:
        tables = [self.given] if self.average == "weighted" else []
        if self.scores:
            pools: Mapping[Any, Any] = self.scores.pools
            tables += [pools[name].weights for name in POOLS_TRIED.get(self.average, [])]
        return [[table.get(person, 0) for person in people] for table in tables]


def first_answers(round: Round, keys: Collection[str]) -> dict[str, Responses]:
    """From the first round in which anyone answered each item, when there was no feedback yet.

    So someone who first answers a seed in a later round is not scored on it.
    """
    questions = Question.objects.filter(
        round__study=round.study_id, round__number__lte=round.number, key__in=keys
    )
    found: dict[str, Responses] = {}
    for _round, asked in groupby(questions.order_by("round__number"), lambda q: q.round_id):
        loaded = load_responses([question for question in asked if question.key not in found])
        found |= {key: responses for key, responses in loaded.items() if responses.values}
    return found


def cooke_inputs(
    round: Round,
    counting: Mapping[str, Responses],
    true_values: Mapping[str, float],
    given: Mapping[str, float],
) -> dict[str, Any] | None:
    """The seeds as first answered, and the other ranges as they count in this round."""
    seeds = first_answers(round, true_values)
    latest = {key: r for key, r in counting.items() if r.question.item_type.is_range and r.values}
    items = latest | dict(sorted(seeds.items()))
    people = [person for person in given if any(person in each.values for each in items.values())]
    if not items or len(items) * len(people) > MOST_CELLS:
        return None
    weights = {person: given[person] for person in people}
    average = round.rules["average"]
    has_own_weights = average == "weighted" or len(set(weights.values())) > 1
    return {
        "items": [
            {
                "key": key,
                "text": each.question.text,
                "unit": each.question.unit,
                "scale": "log" if each.question.item_type.log_scale else "linear",
                "realization": true_values.get(key),
            }
            for key, each in items.items()
        ],
        "answers": [
            {"expert": person, "item": key, "quantiles": rising(each.values[person])}
            for person in people
            for key, each in items.items()
            if person in each.values
        ],
        "weights": weights if has_own_weights else None,
        "robustness_pool": POOL_OF[average],
    }


def score_panel(
    round: Round, counting: Mapping[str, Responses], given: Mapping[str, float]
) -> Cooke | None:
    inputs = cooke_inputs(round, counting, round.true_values, given)
    return cooke(CookeInputs.parse(inputs)) if inputs else None


def study_pool(responses: Responses, weights: PanelWeights, seed: int) -> dict[str, Any]:
    """The fields `study_pool` and `pooled_draws` of an item. Empty unless it has ranges."""
    question = responses.question
    if not (question.item_type.is_range and responses.values):
        return {}
    points = pool_answers(
        [rising(value) for value in responses.values.values()],
        USUAL_PROBABILITIES,
        log_scale=question.item_type.log_scale,
        weights=weights.of(responses.values),
        at=[*USUAL_PROBABILITIES, *(np.arange(POOLED_DRAWS) + 0.5) / POOLED_DRAWS],
    )
    # The overshoot can pass what the item allows.
    floor = 0 if question.minimum is None and is_per_hour(question.unit) else question.minimum
    draws = np.clip(points[3:], floor, question.maximum)
    # Each item has an order of its own, or two items' draws would rise and fall together.
    shuffled = np.random.default_rng([seed, *question.key.encode()]).permutation(draws)
    return {"study_pool": Range.of(points[:3]), "pooled_draws": shuffled.tolist()}
