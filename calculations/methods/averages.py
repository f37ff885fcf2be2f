"""The ways in which a panel's answers become one number."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from calculations.errors import InputError
from calculations.language import gettext as _

Average = Literal["mean", "median", "weighted"]


def average_of(values: Sequence[float], how: Average, weights: Sequence[float] | None) -> float:
    if how == "median":
        return float(np.median(values))
    return float(np.average(values, weights=weights if how == "weighted" else None))


def check_weights(how: Average, weights: Sequence[float] | None, experts: int, place: str) -> None:
    if weights is not None and how != "weighted":
        raise InputError(_("is used only when average is “weighted”"), place)
    if how == "weighted" and experts:
        if weights is None or len(weights) != experts:
            cause = _("needs one weight for each expert, {count} in all")
            raise InputError(cause.format(count=experts), place)
        if not sum(weights):
            raise InputError(_("needs at least one weight above 0"), place)
