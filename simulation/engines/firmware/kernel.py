"""The firmware, 64 devices at a time.

Only the last eight noise bits before a generator step reach it, so the kernel draws one byte
for each step and skips the interrupts between. When a device ends, the next trial takes its
lane. Every trial that starts is finished, so long lives are not lost.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from simulation.engines.compiling import kernel
from simulation.engines.firmware.device import INCREMENT, MULTIPLIER, Device
from simulation.engines.lanes import (
    LANES,
    WORDS,
    as_lanes,
    in_every_lane,
    lanes_equal_to,
    load_words,
    lowest_lane,
    store_lanes,
    with_lane,
)

ALL_LANES = -1
NO_TAPE = np.empty((0, LANES), np.uint16)


class Trial(NamedTuple):
    """All that is needed to repeat a trial on the plain model or on a chip."""

    lifetime: int
    initial_state: int
    noise: np.ndarray
    """The lowest bit of each conversion."""


def draw_lifetimes(device: Device, trials: int, rng: np.random.Generator) -> np.ndarray:
    """Each trial's lifetime in interrupts. One that outlasts the horizon has the horizon plus 1.

    >>> draw_lifetimes(Device(noise=0), 3, np.random.default_rng(1))
    array([9672, 9672, 9672])
    """
    return to_interrupts(device, draw_checks(device, trials, rng))


def draw_checks(device: Device, trials: int, rng: np.random.Generator) -> np.ndarray:
    """The check at which each trial fails, or the first one past the horizon."""
    if device.is_deterministic:
        return np.full(trials, _only_check(device))
    return _launch(device, *_draw_start(device, trials, rng), NO_TAPE)[0]


def to_interrupts(device: Device, checks: np.ndarray) -> np.ndarray:
    interrupts = checks * device.check_interrupts
    return np.minimum(interrupts, device.horizon_interrupts + 1, out=interrupts)


def record_trials(device: Device, trials: int, rng: np.random.Generator) -> list[Trial]:
    """The trials that `draw_lifetimes` gives, each with the noise that it consumed.

    The bits that leave the register before a step can read them are filled in at random.
    Memory grows with the lives, so ask for thousands of trials, not millions.
    """
    seeds, states = _draw_start(device, trials, rng)
    checks = _launch(device, seeds, states, NO_TAPE)[0]
    lives = np.minimum(checks, device.horizon_checks)
    tape = np.empty(((lives.sum() // LANES + lives.max()) * device.tcpom, LANES), np.uint16)
    places = _launch(device, seeds, states, tape)[1]
    recorded = []
    for lifetime, life, state, place in zip(
        to_interrupts(device, checks), lives, states, places, strict=True
    ):
        first, lane = divmod(place, LANES)
        drawn = tape[first * device.tcpom : (first + life) * device.tcpom, lane, np.newaxis]
        bits = rng.integers(2, size=(len(drawn), device.tconst), dtype=np.uint8)
        fresh = device.fresh_bits
        bits[:, -fresh:] = np.unpackbits(drawn.astype(np.uint8), axis=1)[:, -fresh:]
        recorded.append(Trial(int(lifetime), int(state), bits.ravel()))
    return recorded


@lru_cache
def _only_check(device: Device) -> int:
    return int(_launch(device, *_draw_start(device, 1, np.random.default_rng(0)), NO_TAPE)[0][0])


def _draw_start(
    device: Device, trials: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    # NumPy keeps a bit generator's raw output the same from version to version.
    raw = rng.bit_generator.random_raw
    seeds = raw((3, WORDS))
    if device.initial_state == "random":
        return seeds, raw(trials).astype(np.uint16)
    return seeds, np.full(trials, device.initial_state, np.uint16)


def _launch(
    device: Device, seeds: np.ndarray, states: np.ndarray, tape: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    checks = np.empty(len(states), np.int64)
    places = np.empty(len(states) if len(tape) else 0, np.int64)
    settings = (device.fresh_bits, device.tcpom, device.match, device.horizon_checks)
    numerator, denominator = device.noise.as_integer_ratio()
    _run(*settings, numerator, denominator.bit_length() - 1, seeds, states, checks, tape, places)
    return checks, places


@njit(inline="always")
def _sfc64(generator: Any) -> Any:
    """One step of 16 SFC64 generators: 16 fair bits for each lane."""
    a, b, c, counter = generator
    output = a + b + counter
    return as_lanes(output), (b ^ b >> 11, c + (c << 3), (c << 24 | c >> 40) + output, counter + 1)


@njit(inline="always")
def _biased_bits(generator: Any, numerator: int, digits: int) -> Any:
    """Bits that are 1 with exactly the chance `numerator / 2**digits`, which any float is.

    Each bit tosses fair coins. If the k-th is its first heads, which has the chance 2⁻ᵏ, it takes
    the k-th binary digit of the chance. Some eleven coins settle all 1,024 bits.
    """
    bits, undecided = in_every_lane(-(numerator >> min(digits, 63))), in_every_lane(-1)
    for digit in range(1, digits + 1):
        coins, generator = _sfc64(generator)
        heads = undecided & coins
        bits = bits | heads & -(numerator >> min(digits - digit, 63) & 1)
        undecided = undecided ^ heads
        # Looking sooner costs more in mispredicted branches than it saves.
        if digit >= 13 and lanes_equal_to(undecided, 0) == ALL_LANES:
            break
    return bits, generator


@njit(inline="always")
def _usual_steps(x: Any, bits: Any, generator: Any, first: int, steps: int) -> Any:
    """The steps up to a check, for fair noise and whole bytes. One draw serves two steps."""
    if first & 1:
        x = x * MULTIPLIER + (bits >> 8) + INCREMENT
        steps -= 1
    for _ in range(steps >> 1):
        bits, generator = _sfc64(generator)
        x = x * MULTIPLIER + (bits & 0xFF) + INCREMENT
        x = x * MULTIPLIER + (bits >> 8) + INCREMENT
    if steps & 1:
        bits, generator = _sfc64(generator)
        x = x * MULTIPLIER + (bits & 0xFF) + INCREMENT
    return x, bits, generator


@kernel
def _run(
    fresh_bits: int,
    tcpom: int,
    match: int,
    horizon: int,
    numerator: int,
    digits: int,
    seeds: np.ndarray,
    states: np.ndarray,
    checks: np.ndarray,
    tape: np.ndarray,
    places: np.ndarray,
) -> None:
    """Fill `checks`. Given a tape, also write each step's noise and where each trial began."""
    a, b, c = load_words(seeds[0]), load_words(seeds[1]), load_words(seeds[2])
    generator = (a, b, c, load_words(np.ones(WORDS, np.uint64)))
    x = register = bits = in_every_lane(0)
    trial_in = np.zeros(LANES, np.int64)
    born_at = np.zeros(LANES, np.int64)
    is_usual = digits == 1 and fresh_bits == 8 and len(tape) == 0
    now = started = working = 0
    vacant = ALL_LANES
    deadline = horizon  # no trial reaches its horizon before this check

    while True:
        while vacant and started < len(states):
            lane = lowest_lane(vacant)
            vacant &= vacant - 1
            working |= 1 << lane
            trial_in[lane], born_at[lane] = started, now
            x, register = with_lane(x, lane, states[started]), with_lane(register, lane, 0)
            if len(tape):
                places[started] = now * LANES + lane
            started += 1
        if not working:
            return

        failed = 0
        while not failed and now < deadline:
            if is_usual:
                x, bits, generator = _usual_steps(x, bits, generator, now * tcpom, tcpom)
            else:
                for step in range(now * tcpom, (now + 1) * tcpom):
                    if step & 1:
                        bits = bits >> 8
                    else:
                        bits, generator = _biased_bits(generator, numerator, digits)
                    register = (register << fresh_bits | bits & (1 << fresh_bits) - 1) & 0xFF
                    x = x * MULTIPLIER + (register + INCREMENT)
                    if len(tape):
                        store_lanes(tape[step], bits)
            now += 1
            register = x >> 8
            failed = lanes_equal_to(register, match) & working

        vacant = failed
        while failed:
            lane = lowest_lane(failed)
            failed &= failed - 1
            checks[trial_in[lane]] = now - born_at[lane]
        working &= ~vacant
        if now == deadline:
            deadline = now + horizon
            for lane in range(LANES):
                if working >> lane & 1 and born_at[lane] + horizon == now:
                    checks[trial_in[lane]] = horizon + 1
                    vacant |= 1 << lane
                elif working >> lane & 1:
                    deadline = min(deadline, born_at[lane] + horizon)
            working &= ~vacant
