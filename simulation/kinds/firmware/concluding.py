"""From the count of failures at each check to a run's figures."""

import math

import numpy as np

from calculations.language import gettext_noop as N_
from calculations.methods.chi_square import GoodnessOfFit, goodness_of_fit
from calculations.schema import Note
from simulation.declaration import Estimate, Summary
from simulation.engines.firmware.device import Device
from simulation.engines.firmware.exact import NEGLIGIBLE, exact_reliability
from simulation.intervals import mean_interval, quantile_ranks, share_interval
from simulation.kinds.firmware.result import Bar, FirmwareResult, Point, Quantile

SHARES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
CURVE_STEPS = 100
BARS = 24
TAIL_LEFT_OUT = 0.005  # the curve and the bars end when only this share has yet to fail

NONE_FAILED = N_(
    "The device never failed: every trial was still working at the horizon of {seconds} s."
)
SOME_CENSORED = N_(
    "{censored} of {trials} trials were still working at the horizon of {seconds} s, "
    "so the mean life is known only up to the horizon."
)
EXACT_CUT_SHORT = N_("The noise is so weak that the exact curve is worked out only to {seconds} s.")


def summarise(checks: np.ndarray) -> Summary:
    """Trials by the number of their last check. A censored one's is the first past the horizon."""
    counts = np.bincount(checks)
    seen = np.flatnonzero(counts)
    return Summary(dict(zip(map(str, seen.tolist()), counts[seen].tolist(), strict=True)))


def estimate(device: Device, summary: Summary) -> Estimate:
    trials, total, squares = _totals(device, summary)
    low, high = mean_interval(trials, total, squares)
    is_censored = summary[str(device.horizon_checks + 1)]
    return Estimate(
        label=N_("Mean life up to the horizon, s") if is_censored else N_("Mean life, s"),
        value=total / trials / device.interrupt_hz,
        low=low and max(low, 0) / device.interrupt_hz,
        high=high and high / device.interrupt_hz,
    )


def conclude(device: Device, summary: Summary, seed: int) -> FirmwareResult:
    lives = _Lives(device, summary)
    exact = exact_reliability(device)
    mean = estimate(device, summary)
    trials, total, _ = _totals(device, summary)
    censored = int(lives.working[-1])
    has_exact_mean = len(exact) == len(lives.working) and exact[-1] < NEGLIGIBLE
    horizon = device.horizon_interrupts / device.interrupt_hz
    notes = []
    if censored == trials:
        notes.append(Note.of(NONE_FAILED, seconds=horizon))
    elif censored:
        notes.append(Note.of(SOME_CENSORED, censored=censored, trials=trials, seconds=horizon))
    if len(exact) < len(lives.working):
        notes.append(Note.of(EXACT_CUT_SHORT, seconds=(len(exact) - 1) * lives.check_seconds))
    return FirmwareResult(
        trials=trials,
        seed=seed,
        mean_interrupts=None if censored else total / trials,
        mean_seconds=None if censored else mean.value,
        mean_seconds_low=None if censored else mean.low,
        mean_seconds_high=None if censored else mean.high,
        exact_mean_seconds=exact.sum() * lives.check_seconds if has_exact_mean else None,
        restricted_mean_seconds=mean.value,
        censored=censored,
        horizon_interrupts=device.horizon_interrupts,
        horizon_seconds=horizon,
        check_seconds=lives.check_seconds,
        failure_rate=-math.log1p(-lives.hazard) / lives.check_seconds if lives.hazard < 1 else None,
        notes=notes,
        chi_square=lives.tested_against(lives.exponential, estimated_parameters=1),
        exact_chi_square=lives.tested_against(exact, estimated_parameters=0),
        quantiles=[lives.quantile(share) for share in SHARES],
        curve=lives.curve(exact),
        histogram=lives.histogram(),
    )


def _totals(device: Device, summary: Summary) -> tuple[int, int, int]:
    """The trials, and the sum and the sum of squares of their lives in interrupts."""
    period, horizon = device.check_interrupts, device.horizon_interrupts
    lives = [(min(int(check) * period, horizon), count) for check, count in summary.items()]
    total = sum(life * count for life, count in lives)
    return summary.total(), total, sum(life**2 * count for life, count in lives)


class _Lives:
    """Arrays here have an element for each check, from 0 to the horizon."""

    def __init__(self, device: Device, summary: Summary) -> None:
        ended = np.zeros(device.horizon_checks + 2, np.int64)
        ended[list(map(int, summary))] = list(summary.values())
        self.trials = summary.total()
        self.failed = ended.cumsum()[:-1]
        self.working = self.trials - self.failed
        self.check_seconds = device.check_interrupts / device.interrupt_hz
        # The likeliest chance of failing at a check: failures over checks faced.
        self.hazard = int(self.failed[-1]) / int(self.working[:-1].sum())
        self.exponential = (1 - self.hazard) ** np.arange(len(self.working))
        nearly_all = self.failed.searchsorted(max(self.failed[-1] * (1 - TAIL_LEFT_OUT), 1))
        self.last_shown = min(int(nearly_all), device.horizon_checks)
        width = math.ceil(self.last_shown / BARS)
        self.edges = np.arange(0, self.last_shown + width, width).clip(max=device.horizon_checks)

    def quantile(self, share: float) -> Quantile:
        seconds, low, high = (
            self.failed.searchsorted(rank) * self.check_seconds
            if 1 <= rank <= self.failed[-1]
            else None
            for rank in quantile_ranks(share, self.trials)
        )
        return Quantile(share=share, seconds=seconds, low=low, high=high)

    def curve(self, exact: np.ndarray) -> list[Point]:
        checks = range(0, self.last_shown, math.ceil(self.last_shown / CURVE_STEPS))
        return [self._point(check, exact) for check in (*checks, self.last_shown)]

    def _point(self, check: int, exact: np.ndarray) -> Point:
        low, high = share_interval(int(self.working[check]), self.trials)
        return Point(
            seconds=check * self.check_seconds,
            reliability=self.working[check] / self.trials,
            low=low,
            high=high,
            exact=exact[check] if check < len(exact) else None,
            exponential=self.exponential[check],
        )

    def histogram(self) -> list[Bar]:
        seconds = self.edges * self.check_seconds
        counts = _between(self.working[self.edges]).tolist()
        expected = _between(self.exponential[self.edges]) * self.trials
        return [
            Bar(lower=lower, upper=upper, count=count, exponential=law)
            for lower, upper, count, law in zip(
                seconds, [*seconds[1:], None], counts, expected, strict=True
            )
        ]

    def tested_against(self, law: np.ndarray, *, estimated_parameters: int) -> GoodnessOfFit:
        edges = self.edges[self.edges < len(law)]
        return goodness_of_fit(
            edges * self.check_seconds,
            _between(self.working[edges]).tolist(),
            law[edges],
            estimated_parameters=estimated_parameters,
            largest_gap=np.abs(self.working[: len(law)] / self.trials - law).max(),
        )


def _between(at_edges: np.ndarray) -> np.ndarray:
    return at_edges - np.append(at_edges[1:], 0)
