"""How much a pool owes to any one expert, or to a few seeds."""

import math
from itertools import combinations

import numpy as np

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.cooke.inputs import CookeInputs
from calculations.methods.cooke.pools import Pool, Pooling
from calculations.methods.cooke.results import Robustness, RobustnessCase
from calculations.methods.cooke.scoring import Scorer
from calculations.schema import Note

MOST_POOLS = 10_000
MOST_WORK = 2 * 10**9  # about half a minute


def defined(figure: float) -> float | None:
    return None if math.isnan(figure) else float(figure)


def most_pools(scorer: Scorer) -> int:
    """The cut-off's search grows with seeds × experts², and the rest with items × experts."""
    items, experts, quantiles = scorer.assessments.quantiles.shape
    work = experts * quantiles * (len(scorer.all_seeds) * experts + 50 * items)
    return min(MOST_POOLS, MOST_WORK // work)


def plan_robustness(inputs: CookeInputs, scorer: Scorer) -> tuple[bool, int, list[Note]]:
    """Whether to leave out experts, and how many seeds. Too large a request is refused."""
    experts, seeds, most = len(inputs.experts), len(scorer.all_seeds), most_pools(scorer)

    def count(each_expert: bool, together: int) -> int:
        return experts * each_expert + sum(math.comb(seeds, k + 1) for k in range(together))

    spare = max(seeds - 1, 0)  # one seed has to stay
    each_expert, together = inputs.leave_out_experts, inputs.leave_out_seeds
    asked = bool(each_expert), min(together or 0, spare)
    usual = each_expert is not False, min(1 if together is None else together, spare)
    if count(*asked) > most:
        cause = _("robustness would need {count} pools; the limit for this study is {most}")
        shown = cause.format(count=format_number(float(count(*asked))), most=format_number(most))
        raise InputError(shown, "leave_out_seeds" if asked[1] else "leave_out_experts")
    if count(*usual) <= most:
        return *usual, []
    note = Note.of(N_("The study is too large for a full robustness table."))
    return *((asked[0], usual[1]) if count(asked[0], usual[1]) <= most else asked), [note]


def check_robustness(
    inputs: CookeInputs, scorer: Scorer, pooling: Pooling, *, each_expert: bool, together: int
) -> Robustness:
    labels, seeds = inputs.experts, scorer.all_seeds
    whole = pooling.pool(scorer, seeds)
    targets = np.isnan(scorer.assessments.truths)
    widths = whole.quantiles[:, -1] - whole.quantiles[:, 0]

    def case(without: list[str], pool: Pool) -> RobustnessCase:
        heaviest = int(pool.weights.argmax())
        weight = defined(pool.weights[heaviest])
        shifts = (abs(pool.medians - whole.medians) / widths)[targets]
        return RobustnessCase(
            without=without,
            calibration=defined(pool.calibration),
            information=defined(pool.information),
            heaviest_expert=None if weight is None else labels[heaviest],
            heaviest_weight=weight,
            shift=defined(np.fmax.reduce(shifts, initial=np.nan)),
        )

    def without_expert(expert: int) -> RobustnessCase:
        others = Scorer(scorer.assessments.without_expert(expert))
        return case([labels[expert]], pooling.pool(others, others.all_seeds))

    def without_seeds(left_out: tuple[int, ...]) -> RobustnessCase:
        keys = [inputs.items[scorer.seed_items[seed]].key for seed in left_out]
        return case(keys, pooling.pool(scorer, np.delete(seeds, left_out)))

    experts = range(len(labels) if each_expert and len(labels) > 1 else 0)
    sets = (each for size in range(together) for each in combinations(seeds.tolist(), size + 1))
    return Robustness(
        pool=pooling.weighting,
        experts=[without_expert(expert) for expert in experts],
        seeds=[without_seeds(each) for each in sets],
    )
