"""Random times, a column at once.

The logarithm and the exponential are plain arithmetic here. Unlike the C library's, they can be
vectorised, and they give the same bits on every machine.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numba import njit, types

from simulation.engines import compiling
from simulation.engines.lanes import intrinsic
from simulation.engines.system.program import COLUMN, COUNTED, EXPONENTIAL, POOLED, WEIBULL

# The kernels allocate nothing, so they can do without reference counts, which would cost more
# than the work itself.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
routine: Callable[..., Any] = njit(**_INNER)
inlined: Callable[..., Any] = njit(forceinline=True, **_INNER)

_ONE = np.float64(1).view(np.uint64)
_ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.int64)
_LN2 = math.log(2)
# Chebyshev interpolants, lowest power first, good to about 1e-13: 2 atanh(s) / s in powers of s²
# for |s| up to 0.1716, and exp(x) for |x| up to 0.3466.
_ATANH = (
    1.9999999999999465,
    0.6666666667966978,
    0.39999994881878287,
    0.2857216630578553,
    0.2217426460533623,
    0.19607677323476227,
)
_EXP = (
    1.000000000000014,
    1.0000000000000064,
    0.4999999999942274,
    0.1666666666655118,
    0.04166666704862892,
    0.008333333389557563,
    0.0013888800537510454,
    0.00019841162935096856,
    2.4885005251869472e-05,
    2.7643837308308807e-06,
)


kernel: Callable[..., Callable[..., Any]] = partial(compiling.kernel, **_OPTIONS)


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


@intrinsic
def _fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a · b + c, rounded once. Left to the compiler, fusing would depend on the machine."""
    signature = types.float64(types.float64, types.float64, types.float64)
    return signature, lambda context, builder, _signature, values: builder.fma(*values)


@inlined
def _quintic(c: tuple[float, ...], x: float) -> float:
    """Horner's rule in x², whose chain of steps is half as long. A loop would not vectorise."""
    high = _fma(_fma(c[5], x, c[4]), x * x, _fma(c[3], x, c[2]))
    return _fma(high, x * x, _fma(c[1], x, c[0]))


@inlined
def log(x: float) -> float:
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return _fma(np.int32(exponent), _LN2, s * _quintic(_ATANH, s * s))


@inlined
def exp(x: float) -> float:
    x = max(x, -700.0)
    exponent = np.rint(x * (1 / _LN2))
    power_of_two = np.int64((np.int32(exponent) + 1023) << 52).view(np.float64)
    r = _fma(exponent, -_LN2, x)
    low = _fma(_fma(_EXP[3], r, _EXP[2]), r * r, _fma(_EXP[1], r, _EXP[0]))
    return power_of_two * _fma(_quintic(_EXP[4:], r), (r * r) * (r * r), low)


@routine
def draw_column(law: Any, tables: np.ndarray, generators: np.ndarray, times: np.ndarray) -> None:
    scale, burn_in = law.scale, law.burn_in
    if law.family == EXPONENTIAL:
        _draw_hazards(0.0, generators, times)
        for lane in range(COLUMN):
            times[lane] *= scale
    elif law.family == COUNTED:
        for lane in range(COLUMN):
            times[lane] = _quantile(tables, law.start, law.size, uniform(generators, lane))
    elif law.family == POOLED:
        # A pool that runs out is read again, only to learn how large it should have been.
        for lane in range(COLUMN):
            times[lane] = tables[law.start + (law.used + lane) % law.size]
        law.used += COLUMN
    else:
        draw_log_column(law, generators, times)
        for lane in range(COLUMN):
            times[lane] = max(exp(times[lane]) - burn_in, 1e-300)


@routine
def draw_log_column(law: Any, generators: np.ndarray, logs: np.ndarray) -> None:
    """The logarithms of Weibull or lognormal lives, with the burn-in still in them."""
    location, power = log(law.scale), law.power
    if law.family == WEIBULL:
        _draw_hazards(law.threshold, generators, logs)
        for lane in range(COLUMN):
            logs[lane] = _fma(power, log(logs[lane]), location)
    else:
        for lane in range(COLUMN):
            logs[lane] = location + power * _normal_above(law.threshold, generators, lane)


@inlined
def _draw_hazards(spent: float, generators: np.ndarray, hazards: np.ndarray) -> None:
    """The cumulative hazard at which each unit fails. Two short loops run faster than one."""
    for lane in range(COLUMN):
        hazards[lane] = uniform(generators, lane)
    for lane in range(COLUMN):
        hazards[lane] = spent - log(hazards[lane])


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
