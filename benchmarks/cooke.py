"""Cooke's model on 32 experts and 18 seeds, beside the times stated for ANDURYL 1.2.2.

Needs RELPHI_REFERENCE_DATA. ANDURYL is not run, so the ratios are only a guide.
"""

import os
import time
import timeit
from pathlib import Path

from calculations.kinds.cooke import KIND
from calculations.methods.cooke import CookeInputs, cooke
from calculations.methods.cooke.pools import Pooling
from calculations.methods.cooke.scoring import Scorer
from calculations.tables.loading import load_inputs

CASE = "expert-weights/erupt_forecast_factors.csv"
SETTINGS = {"robustness_pool": "item_optimised", "leave_out_seeds": 3, "leave_out_experts": False}


def one_pool(inputs: CookeInputs) -> None:
    """From the validated answers to the pool's scores and its quantiles on every item."""
    scorer = Scorer(inputs.assessments())
    Pooling("item_optimised").pool(scorer, scorer.all_seeds)


def main() -> None:
    content = (Path(os.environ["RELPHI_REFERENCE_DATA"]) / CASE).read_bytes()
    inputs = CookeInputs.parse(load_inputs(KIND, content, CASE, SETTINGS))
    pools = 1 + len(cooke(inputs).robustness.seeds)
    contenders = {
        "one optimised item-weight pool": (lambda: one_pool(inputs), 200, 0.04),
        f"up to three seeds left out, {pools} pools": (lambda: cooke(inputs), 3, 66),
    }
    for name, (run, repeat, stated) in contenders.items():
        seconds = min(timeit.repeat(run, timer=time.process_time, number=1, repeat=repeat))
        print(f"{name:40} {seconds:7.4f} s of CPU; stated {stated} s: {stated / seconds:4.0f}×")


if __name__ == "__main__":
    main()
