"""The reliability of a system, exactly, from the laws of its components.

>>> pump = component("pump", exponential(mean=1000))
>>> valve = component("valve", weibull(scale=4000, shape=2))
>>> line = series(valve, parallel(*copies(pump, 2)))
>>> round(line.reliability(500), 6), round(line.mttf(), 1)
(0.832079, 1325.1)
"""

from calculations.methods.systems.composing import (
    System,
    at_least,
    component,
    copies,
    counts,
    exponential,
    lognormal,
    network,
    parallel,
    series,
    standby,
    weibull,
)

__all__ = [
    "System",
    "at_least",
    "component",
    "copies",
    "counts",
    "exponential",
    "lognormal",
    "network",
    "parallel",
    "series",
    "standby",
    "weibull",
]
