"""How far a forecast moves when the panel is drawn again, or an expert is left out."""

from collections.abc import Iterable, Sequence

import numpy as np
from pydantic import Field

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.averages import Average
from calculations.schema import Inputs, Note, Result, Seed

FEW_EXPERTS = 3
MOST_DRAWN = 10_000_000  # resamples × experts


class ResamplingInputs(Inputs):
    resamples: int = Field(1000, ge=100, le=100_000, title=N_("Resamples of the panel"))
    confidence: float = Field(0.9, ge=0.5, le=0.99, title=N_("Coverage of the intervals"))
    seed: Seed = Field(0, title=N_("Seed"))


class PanelInterval(Result):
    """Percentiles over resampled panels."""

    low: float = Field(title=N_("low"))
    median: float = Field(title=N_("median"))
    high: float = Field(title=N_("high"))


class ExpertInfluence(Result):
    """The relative change when the expert is left out. Null if nobody else gave that answer."""

    expert: str = Field(title=N_("Expert"))
    a0: float | None = Field(title=N_("Relative change in A0"))
    mtbf: float | None = Field(title=N_("Relative change in E(T0)"))
    lambda_d: float | None = Field(title=N_("Relative change in λd"))


def name_experts(names: Sequence[str] | None, count: int, prefix: str, place: str) -> list[str]:
    if names is None:
        return [f"{prefix}{number + 1}" for number in range(count)]
    if not len(set(names)) == len(names) == count:
        cause = _("needs a different name for each expert, {count} in all")
        raise InputError(cause.format(count=count), place)
    return list(names)


class Resampler:
    """Gives an average's *variants*: on the panel, on each resample, and without each expert.

    They are one array, so a formula applied to variants gives the variants of its result.
    """

    def __init__(self, panel: Iterable[str], settings: ResamplingInputs) -> None:
        self.places = {expert: place for place, expert in enumerate(dict.fromkeys(panel))}
        self.settings = settings
        if settings.resamples * len(self.places) > MOST_DRAWN:
            most = MOST_DRAWN // len(self.places)
            raise InputError(_("must be at most {le}").format(le=most), "resamples")

    def variants(
        self,
        experts: Sequence[str],
        values: Sequence[float],
        how: Average,
        weights: Sequence[float] | None,
    ) -> np.ndarray:
        masses = np.array(weights if weights and how == "weighted" else [1.0] * len(values))
        places = np.array([self.places[expert] for expert in experts])[masses > 0]
        answers, masses = np.array(values)[masses > 0], masses[masses > 0]

        def average(chosen: np.ndarray) -> np.ndarray:
            if how == "median":
                return np.median(answers[chosen], axis=-1)
            return np.average(answers[chosen], axis=-1, weights=masses[chosen])

        everyone = np.arange(len(answers))
        without = np.full(len(self.places), average(everyone))
        for index, place in enumerate(places):
            without[place] = average(np.delete(everyone, index)) if len(places) > 1 else np.nan
        return np.concatenate([[average(everyone)], average(self._resample(places)), without])

    def draws(self, variants: np.ndarray | None) -> list[float]:
        return [] if variants is None else variants[1 : 1 + self.settings.resamples].tolist()

    def interval(self, variants: np.ndarray | None) -> PanelInterval | None:
        """Null where no expert can be left out, as one answer says nothing of disagreement."""
        if variants is None:
            return None
        draws, tail = self.draws(variants), (1 - self.settings.confidence) / 2
        if min(draws) == max(draws) and np.isnan(variants).any():
            return None
        low, median, high = np.quantile(draws, [tail, 0.5, 1 - tail])
        return PanelInterval(low=low, median=median, high=high)

    def changes(self, variants: np.ndarray | None) -> dict[str, float | None]:
        if variants is None or not variants[0]:
            return dict.fromkeys(self.places)
        changes = (variants[1 + self.settings.resamples :] / variants[0] - 1).round(14) + 0
        return {e: None if np.isnan(changes[at]) else changes[at] for e, at in self.places.items()}

    def _resample(self, members: np.ndarray) -> np.ndarray:
        """Indices into `members`, drawn with replacement: a row for each resample.

        Each resample is one stream of panelists, from which every average takes the first who
        answered it. So each gets a plain bootstrap, and someone with two roles moves both at once.
        """
        size, rows = len(members), self.settings.resamples
        picks, taken = np.zeros((rows, size), np.int32), np.zeros((rows, 1), np.int32)
        index_of = np.full(len(self.places), -1, np.int32)
        index_of[members] = np.arange(size)
        rng = np.random.default_rng(self.settings.seed)
        while size > 1 and taken.min() < size:
            drawn = index_of[rng.integers(len(index_of), size=(rows, len(index_of)))]
            counts = taken + (drawn >= 0).cumsum(axis=1, dtype=np.int32)
            kept = (drawn >= 0) & (counts <= size)
            picks[kept.nonzero()[0], counts[kept] - 1] = drawn[kept]
            taken = counts[:, -1:]
        return picks


def interval_notes(weights_by_role: Iterable[Sequence[float]]) -> list[Note]:
    template = N_(
        "The intervals come from resampling the experts. They show the panel's disagreement "
        "only, and not an error that all its members share."
    )
    sizes = [_effective_size(weights) for weights in weights_by_role if weights]
    few = N_("An average rests on fewer than three experts, so its interval is too narrow.")
    is_thin = min(sizes, default=FEW_EXPERTS) < FEW_EXPERTS - 0.5
    return [Note.of(template), *[Note.of(few)] * is_thin] if sizes else []


def _effective_size(weights: Sequence[float]) -> float:
    """Kish's: the number of equally weighted experts who would be as precise."""
    shares = np.array(weights) / sum(weights)
    return float(1 / (shares @ shares))
