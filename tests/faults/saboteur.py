"""Loaded by the fault tests' workers. Some seeds make chunks slow, or fatal."""

import os
import signal
import time

from simulation.plan import Plan

SLOW_SEED = 1001
FATAL_SEED = 1002


def sabotage():
    summarise = Plan.summarise

    def sabotaged(plan, index):
        if plan.seed == SLOW_SEED:
            time.sleep(1)  # so that a fault is sure to land in the middle of a chunk
        if plan.seed == FATAL_SEED and index == 1:
            os.kill(os.getpid(), signal.SIGKILL)
        return summarise(plan, index)

    Plan.summarise = sabotaged


if os.environ.get("DJANGO_SETTINGS_MODULE") == "tests.faults.saboteur_settings":
    sabotage()
