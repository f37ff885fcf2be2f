"""From the answers to the experts' scores, every pool and the robustness table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from calculations.language import gettext_noop as N_
from calculations.methods.cooke.inputs import CookeInputs, CookeItem
from calculations.methods.cooke.pools import LARGEST_TABLE, Pooling, table_size
from calculations.methods.cooke.results import (
    WEIGHTINGS,
    AssessedItem,
    Cooke,
    CookePool,
    ExpertScore,
    Robustness,
)
from calculations.methods.cooke.robustness import check_robustness, defined, plan_robustness
from calculations.methods.cooke.scoring import Scorer, Scores
from calculations.schema import Note

ADVISED_SEEDS = 8
MOST_NAMED = 20
NO_SEEDS = N_("No answered item has a true value, so nobody can be scored.")


def cooke(inputs: CookeInputs) -> Cooke:
    """Score each expert on the seeds, and pool their distributions under each weighting.

    >>> answers = [{"expert": "A", "item": "x", "quantiles": [1, 2, 3]},
    ...            {"expert": "B", "item": "x", "quantiles": [3, 4, 5]}]
    >>> found = cooke(CookeInputs(items=[{"key": "x", "realization": 1.5}], answers=answers))
    >>> found.pools["global_optimised"].weights
    {'A': 1.0, 'B': 0.0}
    """
    scorer, labels = Scorer(inputs.assessments()), inputs.experts
    each_expert, together, size_notes = plan_robustness(inputs, scorer)
    given = np.array([inputs.weights[label] for label in labels]) if inputs.weights else None
    pooling = Pooling("equal", inputs.cutoff, given)
    pools = {
        name: _pool(inputs, scorer, replace(pooling, weighting=name))
        for name in WEIGHTINGS
        if name != "given" or inputs.weights
    }
    tested = inputs.robustness_pool if pools[inputs.robustness_pool].weights else "equal"
    robustness = Robustness(pool=tested, experts=[], seeds=[])
    if each_expert or together:
        pooling = replace(pooling, weighting=tested)
        robustness = check_robustness(
            inputs, scorer, pooling, each_expert=each_expert, together=together
        )
    scores = scorer.score_experts(scorer.all_seeds)
    experts = {label: _expert(scorer, scores, column) for column, label in enumerate(labels)}
    return Cooke(
        probabilities=inputs.probabilities,
        seeds=len(scorer.all_seeds),
        seeds_counted=scores.seeds_counted,
        expert_order=labels,
        experts=experts,
        pools=pools,
        items=_items(inputs),
        robustness=robustness,
        notes=[*_seed_notes(scorer, scores, experts), *_gap_notes(inputs, scorer), *size_notes],
    )


def _expert(scorer: Scorer, scores: Scores, column: int) -> ExpertScore:
    bins = scorer.bins[scorer.seeds.answered[:, column], column]
    reason = N_("This expert answered no seed.") if len(scorer.all_seeds) else NO_SEEDS
    return ExpertScore(
        calibration=defined(scores.calibration[column]),
        information=defined(scores.information[column]),
        seeds_answered=len(bins),
        bins=np.bincount(bins, minlength=len(scorer.seeds.masses)).tolist(),
        reason=None if len(bins) else reason,
    )


def _pool(inputs: CookeInputs, scorer: Scorer, pooling: Pooling) -> CookePool:
    if pooling.needs_seeds and not len(scorer.all_seeds):
        return CookePool(reason=NO_SEEDS)
    if pooling.is_optimised and table_size(scorer) > LARGEST_TABLE:
        return CookePool(reason=N_("The panel is too large to try every cut-off."))
    pool, labels = pooling.pool(scorer, scorer.all_seeds), inputs.experts
    if np.isnan(pool.weights).any():
        return CookePool(cutoff=pool.cutoff, reason=N_("No expert is left with any weight."))
    unscored = N_("Nobody with a weight answered a seed.") if len(scorer.all_seeds) else NO_SEEDS
    return CookePool(
        calibration=defined(pool.calibration),
        information=defined(pool.information),
        cutoff=pool.cutoff,
        weights=dict(zip(labels, pool.weights.tolist(), strict=True)),
        item_weights={
            item.key: dict(zip(labels, shares.tolist(), strict=True))
            for item, shares in zip(inputs.items, pool.shares, strict=True)
            if pooling.is_per_item and not np.isnan(shares).any()
        },
        quantiles={
            item.key: _in_own_units(item, quantiles)
            for item, quantiles in zip(inputs.items, pool.quantiles, strict=True)
        },
        reason=unscored if np.isnan(pool.calibration) else None,
    )


def _in_own_units(item: CookeItem, quantiles: np.ndarray) -> list[float] | None:
    if np.isnan(quantiles).any():
        return None
    return (np.exp(quantiles) if item.scale == "log" else quantiles).tolist()


def _items(inputs: CookeInputs) -> list[AssessedItem]:
    answers: dict[str, dict] = {item.key: {} for item in inputs.items}
    for answer in inputs.answers:
        if None not in answer.quantiles:
            answers[answer.item][answer.expert] = answer.quantiles
    return [AssessedItem(**dict(item), answers=answers[item.key]) for item in inputs.items]


def _seed_notes(scorer: Scorer, scores: Scores, experts: dict[str, ExpertScore]) -> Iterator[Note]:
    seeds, counted = len(scorer.all_seeds), scores.seeds_counted
    if not seeds:
        yield Note.of(N_("There are no seeds, so there are no performance weights."))
        return
    if seeds < ADVISED_SEEDS:
        template = N_(
            "Seeds: only {count}. Below about {advised}, the scores can hardly tell a good "
            "expert from a lucky one."
        )
        yield Note.of(template, count=seeds, advised=ADVISED_SEEDS)
    if counted < seeds:
        template = N_(
            "Everyone's calibration is judged as if on {counted} of the {count} seeds, as that is "
            "all that these answered: {experts}."
        )
        fewest = [label for label, score in experts.items() if score.seeds_answered == counted]
        yield Note.of(template, counted=counted, count=seeds, experts=_listed(fewest))
    if unscored := [label for label, score in experts.items() if not score.seeds_answered]:
        template = N_("No seed was answered by {experts}, who therefore get no performance weight.")
        yield Note.of(template, experts=_listed(unscored))
    yield Note.of(
        N_(
            "Read performance weights beside equal weights: on new questions they tend to be "
            "more informative, but less well calibrated."
        )
    )


def _gap_notes(inputs: CookeInputs, scorer: Scorer) -> Iterator[Note]:
    partial = [
        f"{answer.expert} ({answer.item})"
        for answer in inputs.answers
        if 0 < answer.quantiles.count(None) < len(answer.quantiles)
    ]
    if partial:
        template = N_("Answers that lack a quantile, and so do not count: {answers}.")
        yield Note.of(template, answers=_listed(partial))
    unanswered = np.flatnonzero(~scorer.assessments.answered.any(axis=1))
    if keys := [inputs.items[row].key for row in unanswered]:
        yield Note.of(N_("Items with no complete answer: {items}."), items=_listed(keys))


def _listed(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" (+{more})" if more > 0 else "")
