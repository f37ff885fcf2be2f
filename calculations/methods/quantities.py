"""The numbers that experts give, and their checks."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _

SHARE_TOLERANCE = 0.011

# Far wider than any real figure, and narrow enough that no product or quotient overflows.
Positive = Annotated[float, Field(gt=0, ge=1e-50, le=1e50)]
Amount = Annotated[float, Field(ge=0, le=1e50)]


def rescale_shares(shares: Sequence[float]) -> list[float]:
    """Shares that miss 1 by rounding are rescaled. Any further off, they are refused."""
    total = math.fsum(shares)
    if abs(total - 1) > SHARE_TOLERANCE + 1e-12:
        raise InputError(_("the shares sum to {sum}, not 1").format(sum=format_number(total, 6)))
    return [share / total for share in shares]


def check_range(value: float, low: float | None, high: float | None, place: str = "") -> None:
    if low is not None and value < low:
        cause, limit = _("{value} is below the lowest allowed, {limit}"), low
    elif high is not None and value > high:
        cause, limit = _("{value} is above the highest allowed, {limit}"), high
    else:
        return
    shown = {"value": format_number(value, 12), "limit": format_number(limit, 12)}
    raise InputError(cause.format(**shown), place)
