"""Reliability as a product of the shares that survive each step, with Greenwood's bands."""

from typing import NamedTuple

import numpy as np

from calculations.methods.life_data.likelihood import normal_factor


class Steps(NamedTuple):
    f: np.ndarray
    Q: np.ndarray
    R: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def product_limit(failures: np.ndarray, at_risk: np.ndarray, confidence: float) -> Steps:
    """Every step needs a unit at risk.

    The band is symmetric in ln(−ln R), which keeps it inside [0, 1]. Where R is 1 or 0,
    Greenwood's variance would claim certainty, so the exact binomial limit stands in.
    """
    hazard = failures / at_risk
    reliability = np.cumprod((at_risk - failures) / at_risk)
    before = np.concatenate([[1], reliability[:-1]])
    f = before * hazard
    unreliability = np.where(reliability < 0.5, 1 - reliability, np.cumsum(f))

    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        log_r = np.cumsum(np.log1p(-hazard))
        variance = np.cumsum(hazard / (at_risk - failures))
        factor = np.exp(normal_factor(confidence) * np.sqrt(variance) / -log_r)
        lower, upper = np.exp(log_r * factor), np.exp(log_r / factor)
    log_limit = np.log((1 - confidence) / 2) * before / at_risk
    none_failed, all_failed = unreliability == 0, reliability == 0
    lower = np.select([none_failed, all_failed], [np.exp(log_limit), 0], lower)
    upper = np.where(none_failed, 1, upper)
    upper_before = np.concatenate([[1], upper[:-1]])
    upper = np.where(all_failed, np.minimum(upper_before, -np.expm1(log_limit)), upper)
    return Steps(f, unreliability, reliability, lower, upper)
