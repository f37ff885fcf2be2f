"""Random times, a column at once.

The logarithm and the exponential are plain arithmetic here. Unlike the C library's, they can be
vectorised, and they give the same bits on every machine.

Numba's cache does not notice a change in this file: touch the kernels that use it.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from simulation.engines.system.program import COLUMN, COUNTED, EXPONENTIAL, LOGNORMAL, WEIBULL

# The kernels allocate nothing, so they can do without reference counts, which would cost more
# than the work itself.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
kernel: Callable[..., Any] = njit(cache=True, nogil=True, **_OPTIONS)
routine: Callable[..., Any] = njit(no_cpython_wrapper=True, **_OPTIONS)
inlined: Callable[..., Any] = njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)

_ONE = np.float64(1).view(np.uint64)
_ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.int64)
_LN2 = math.log(2)
_ATANH_SERIES = np.array([2 / n for n in range(19, 0, -2)])
_EXP_SERIES = np.array([1 / math.factorial(n) for n in range(12, -1, -1)])


def new_generators(rng: np.random.Generator) -> np.ndarray:
    """The states of a column of SFC64 generators."""
    return np.append(rng.bit_generator.random_raw(3 * COLUMN), np.ones(COLUMN, np.uint64))


@inlined
def uniform(generators: np.ndarray, lane: int) -> float:
    """Strictly between 0 and 1."""
    a, b = generators[lane], generators[COLUMN + lane]
    c, counter = generators[2 * COLUMN + lane], generators[3 * COLUMN + lane]
    bits = a + b + counter
    generators[lane] = b ^ b >> np.uint64(11)
    generators[COLUMN + lane] = c + (c << np.uint64(3))
    generators[2 * COLUMN + lane] = (c << np.uint64(24) | c >> np.uint64(40)) + bits
    generators[3 * COLUMN + lane] = counter + np.uint64(1)
    return np.uint64(bits >> np.uint64(12) | _ONE).view(np.float64) - (1 - 2.0**-53)


@inlined
def log(x: float) -> float:
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    total = 0.0
    for term in range(len(_ATANH_SERIES)):
        total = total * (s * s) + _ATANH_SERIES[term]
    return np.int32(exponent) * _LN2 + s * total


@inlined
def exp(x: float) -> float:
    x = max(x, -700.0)
    exponent = np.floor(x * (1 / _LN2) + 0.5)
    rest = x - exponent * _LN2
    total = 0.0
    for term in range(len(_EXP_SERIES)):
        total = total * rest + _EXP_SERIES[term]
    return total * np.int64((np.int32(exponent) + 1023) << 52).view(np.float64)


@routine
def draw_column(law: Any, tables: np.ndarray, generators: np.ndarray, times: np.ndarray) -> None:
    """Short loops, one for each step, keep more of the processor busy than one long one."""
    scale, power, threshold, burn_in = law.scale, law.power, law.threshold, law.burn_in
    if law.family <= WEIBULL:
        for lane in range(COLUMN):
            times[lane] = uniform(generators, lane)
        for lane in range(COLUMN):
            times[lane] = threshold - log(times[lane])
        if law.family == EXPONENTIAL:
            for lane in range(COLUMN):
                times[lane] *= scale
            return
        for lane in range(COLUMN):
            times[lane] = log(times[lane])
    elif law.family == LOGNORMAL:
        for lane in range(COLUMN):
            times[lane] = _normal_above(threshold, generators, lane)
    elif law.family == COUNTED:
        for lane in range(COLUMN):
            times[lane] = _quantile(tables, law.start, law.size, uniform(generators, lane))
        return
    else:
        # A pool that runs out is read again, only to learn how large it should have been.
        for lane in range(COLUMN):
            times[lane] = tables[law.start + (law.used + lane) % law.size]
        law.used += COLUMN
        return
    for lane in range(COLUMN):
        times[lane] = max(scale * exp(power * times[lane]) - burn_in, 1e-300)


@inlined
def _normal_above(least: float, generators: np.ndarray, lane: int) -> float:
    """Marsaglia's polar method, or his method for the tail."""
    while True:
        u, v = uniform(generators, lane), uniform(generators, lane)
        if least > 0.5:
            z = math.sqrt(least * least - 2 * log(u))
            if v * z < least:
                return z
            continue
        x, y = 2 * u - 1, 2 * v - 1
        square = x * x + y * y
        if square < 1:
            z = x * math.sqrt(-2 * log(square) / square)
            if z > least:
                return z


@inlined
def _quantile(tables: np.ndarray, start: int, size: int, share: float) -> float:
    """The table holds Q at each edge of a period, and then the edges."""
    low, span = np.int64(start), size - 1
    while span > 1:
        low += (tables[low + span // 2] < share) * (span // 2)
        span -= span // 2
    within = (share - tables[low]) / (tables[low + 1] - tables[low])
    return tables[low + size] + within * (tables[low + size + 1] - tables[low + size])
