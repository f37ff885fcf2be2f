"""The firmware, one interrupt at a time. It is slow, and it is the definition."""

from collections.abc import Iterable
from itertools import islice

from simulation.engines.firmware.device import INCREMENT, MULTIPLIER, STATES, Device


def lifetime(device: Device, noise: Iterable[int], initial_state: int = 0) -> int | None:
    """The interrupt at which the device fails, given the lowest bit of each conversion.

    It is `None` if the device outlasts the noise or the horizon.

    >>> from itertools import repeat
    >>> lifetime(Device(), repeat(0))
    9672
    """
    register, x = 0, initial_state
    until_step, until_check = device.tconst, device.tcpom
    for interrupt, bit in enumerate(islice(noise, device.horizon_interrupts), start=1):
        register = (register << 1 | bit) & 0xFF
        until_step -= 1
        if until_step:
            continue
        until_step = device.tconst
        x = (MULTIPLIER * x + INCREMENT + register) % STATES
        until_check -= 1
        if until_check:
            continue
        until_check = device.tcpom
        register = x >> 8
        if register == device.match:
            return interrupt
    return None
