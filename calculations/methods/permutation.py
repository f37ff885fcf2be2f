"""Permutation tests that shuffle within each rater."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

KEYS_IN_CACHE = 15_000


def can_enumerate(rows: Sequence[np.ndarray], draws: int) -> bool:
    """Whether all joint orders of the rows are no more than `draws` random ones."""
    return sum(math.lgamma(len(row) + 1) for row in rows) <= math.log(draws) + 1e-9


def arrangements(
    rows: Sequence[np.ndarray], draws: int, rng: np.random.Generator
) -> Iterator[np.ndarray]:
    """For each row in turn, its values in every draw: all joint orders if few, else random ones."""
    if can_enumerate(rows, draws):
        orders = [np.array(list(itertools.permutations(row))) for row in rows]
        total, repeat = math.prod(map(len, orders)), 1
        for order in orders:
            yield order[np.arange(total) // repeat % len(order)]
            repeat *= len(order)
    else:
        for row in rows:
            yield _shuffled(row, draws, rng)


def _shuffled(row: np.ndarray, draws: int, rng: np.random.Generator) -> np.ndarray:
    """Sort random keys that carry a position in their low bits: NumPy sorts with SIMD.

    That is several times faster than `rng.permuted`. Two keys tie less than once in 2⁴⁰.
    """
    position_bits = np.uint64(2 ** len(row).bit_length() - 1)
    positions = np.arange(len(row), dtype=np.uint64)
    shuffled = np.empty((draws, len(row)), row.dtype)
    step = max(1, KEYS_IN_CACHE // len(row))
    for start in range(0, draws, step):
        block = shuffled[start : start + step]
        keys = rng.bit_generator.random_raw(block.shape)
        keys &= ~position_bits
        keys |= positions
        keys.sort(axis=1)
        keys &= position_bits
        block[:] = row.take(keys.view(np.int64))
    return shuffled


def upper_p(null: np.ndarray, observed: float, *, enumerated: bool) -> float:
    """The chance of a statistic at least as large. Random draws count the observed one too."""
    hits = int(np.count_nonzero(null >= observed - 1e-12 * max(1, abs(observed))))
    return hits / len(null) if enumerated else (hits + 1) / (len(null) + 1)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction for testing them all at once."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)].tolist()
