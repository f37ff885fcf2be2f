"""Cut a run into chunks, and decide when it has enough of them.

Workers and the command line both follow a `Plan`, which is why their results agree bit for bit.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calculations.schema import Inputs
from simulation.declaration import Estimate, Sample, SimulationKind, Summary

# The first chunks double up to the full size. They give an early estimate, spread a small run
# over the workers, and let a modest precision stop early.
SHORT_CHUNKS = 6
# A chunk is simulated in blocks, which keeps memory flat.
BLOCK_TRIALS = 2**19
# The interval from fewer trials is too unsure to stop on.
FEWEST_TRIALS_TO_STOP = 1000


@dataclass(frozen=True, kw_only=True)
class Plan:
    kind: SimulationKind
    inputs: Inputs
    trials: int
    seed: int
    precision: float | None
    chunk_trials: int

    def chunk(self, index: int) -> range:
        return chunk_range(index, self.chunk_trials, self.trials)

    def samples(self, index: int) -> Iterator[Sample]:
        stream = np.random.SeedSequence(self.seed, spawn_key=[index])
        rng = np.random.Generator(np.random.PCG64(stream))
        size = len(self.chunk(index))
        for done in range(0, size, BLOCK_TRIALS):
            yield self.kind.simulate(self.inputs, min(BLOCK_TRIALS, size - done), rng)

    def summarise(self, index: int) -> Summary:
        summary = Summary()
        for sample in self.samples(index):
            summary.update(sample.summary)
        return summary

    def progress(self, trials_done: int, estimate: Estimate) -> float:
        """The share of the needed trials that is done. At 1 the run is complete.

        Ask after each chunk, in the order of their indexes, so that no race decides the stop.
        """
        needed: float = self.trials
        if self.precision and estimate.value and estimate.low is not None and estimate.high:
            reached = (estimate.high - estimate.low) / 2 / abs(estimate.value)
            excess = min(reached / self.precision, self.trials)
            needed = min(needed, max(trials_done * excess**2, FEWEST_TRIALS_TO_STOP))
        return min(trials_done / needed, 1)


def chunk_range(index: int, chunk_trials: int, trials: int) -> range:
    """The trials of a chunk. Past the last chunk there are none."""

    def start(index: int) -> int:
        short = [max(chunk_trials >> halvings, 1) for halvings in range(SHORT_CHUNKS, 0, -1)]
        return min(sum(short[:index]) + max(index - SHORT_CHUNKS, 0) * chunk_trials, trials)

    return range(start(index), start(index + 1))
