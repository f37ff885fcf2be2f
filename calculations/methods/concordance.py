"""Kendall's coefficient of concordance, W."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import scipy  # loads scipy.stats on first use, which spares every start most of a second
from pydantic import Field

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.permutation import arrangements, can_enumerate, holm, upper_p
from calculations.methods.rankings import CompleteRankings, RankingsWithGaps
from calculations.schema import Note, Result, Seed

# About a second or two of shuffling. It counts work, not time, so that results are reproducible.
WORK_BUDGET = 160_000_000
FEWER_DRAWS = (9999, 4999, 1999, 999, 499, 199, 0)
STRENGTHS = ((0.7, N_("strong")), (0.5, N_("moderate")), (0.3, N_("weak")), (0, N_("very weak")))

Ratings = np.ndarray | Sequence[Sequence[float | None]]
Rankings = CompleteRankings | RankingsWithGaps


class RaterAgreement(Result):
    rater: str = Field(title=N_("Rater"))
    mean_spearman: float | None = Field(None, title=N_("Mean Spearman with the others"))
    w: float | None = Field(None, title=N_("Contribution to W"))
    p_permutation: float | None = Field(None, title=N_("p, permutation"))
    p_holm: float | None = Field(None, title=N_("p, Holm-corrected"))
    reason: str | None = Field(None, title=N_("Why undefined"))


class Concordance(Result):
    w: float | None = Field(None, title=N_("Kendall W"))
    strength: str | None = Field(None, title=N_("Agreement"))
    reason: str | None = Field(None, title=N_("Why undefined"))
    raters: int = Field(0, title=N_("Raters"))
    items: int = Field(0, title=N_("Items"))
    method: Literal["complete", "gaps"] | None = Field(None, title=N_("Method"))
    chi2: float | None = Field(None, title=N_("Chi-square"))
    df: int | None = Field(None, title=N_("Degrees of freedom"))
    p_chi2: float | None = Field(None, title=N_("p, chi-square"))
    f: float | None = Field(None, title="F")
    p_f: float | None = Field(None, title=N_("p, F test"))
    p_permutation: float | None = Field(None, title=N_("p, permutation"))
    test: Literal["exact", "permutation", "chi-square"] | None = Field(None, title=N_("Test used"))
    draws: int | None = Field(None, title=N_("Random permutations"))
    seed: Seed | None = Field(None, title=N_("Seed"))
    per_rater: list[RaterAgreement] = Field([], title=N_("Each rater"))
    notes: list[Note] = Field([], title=N_("Notes"))

    @property
    def p(self) -> float | None:
        """The p that a verdict rests on."""
        return self.p_chi2 if self.p_permutation is None else self.p_permutation


def kendall_w(
    ratings: Ratings,
    *,
    labels: Sequence[str] | None = None,
    draws: int = 9999,
    seed: int = 0,
    per_rater: bool = True,
) -> Concordance:
    """How far raters (rows) agree on the order of items (columns). NaN or None is a gap.

    W = 12 S / (m² (n³ − n) − m T), with mid-ranks and the tie correction T. With gaps,
    W = (1 + ρ (k − 1)) / k, from the mean pairwise Spearman ρ and k ratings per item.
    See Kendall and Babington Smith (1939), and Legendre (2005) for each rater's part.

    >>> kendall_w([[1, 2, 3], [1, 3, 2]]).w
    0.75
    """
    table = _as_table(ratings)
    names = np.array([str(row + 1) for row in range(len(table))] if labels is None else labels)
    rows, columns = ~np.isnan(table).all(axis=1), ~np.isnan(table).all(axis=0)
    notes = _left_out(names[~rows].tolist(), int((~columns).sum()) if rows.any() else 0)
    table, names = table[rows][:, columns], names[rows]
    raters, items = table.shape
    if reason := _why_undefined(table):
        return Concordance(reason=reason, raters=raters, items=items, notes=notes)

    has_gaps = bool(np.isnan(table).any())
    rankings = RankingsWithGaps(table) if has_gaps else CompleteRankings(table)
    if np.isnan(rankings.w):
        reason = N_("No two raters share two items.")
        return Concordance(reason=reason, raters=raters, items=items, notes=notes)

    w, k = min(max(rankings.w, 0), 1), rankings.ratings_per_item
    affordable = _affordable_draws(draws, rankings.work_per_draw, notes)
    rng = np.random.default_rng(seed)
    p_permutation, exact = rankings.test(affordable, rng) if affordable else (None, False)
    f, p_f = _f_test(w, k, items, notes)
    chi2 = k * (items - 1) * w
    return Concordance(
        w=w,
        strength=next(label for least, label in STRENGTHS if w >= least - 1e-12),
        raters=raters,
        items=items,
        method="gaps" if has_gaps else "complete",
        chi2=chi2,
        df=items - 1,
        p_chi2=scipy.stats.chi2.sf(chi2, items - 1),
        f=f,
        p_f=p_f,
        p_permutation=p_permutation,
        test="exact" if exact else "permutation" if affordable else "chi-square",
        draws=0 if exact else affordable,
        seed=seed,
        per_rater=_each_rater(rankings, names.tolist(), affordable, rng) if per_rater else [],
        notes=notes,
    )


def _as_table(ratings: Ratings) -> np.ndarray:
    try:
        table = np.array(ratings, dtype=float)
    except (TypeError, ValueError):
        table = np.zeros(1)
    if table.size == 0:
        return np.empty((len(table), 0))
    if table.ndim != 2 or np.isinf(table).any():
        raise InputError(_("must be rows of equal length, with finite numbers"), "ratings")
    return table


def _left_out(raters: list[str], items: int) -> list[Note]:
    notes = []
    if raters:
        template = N_("Left out, as they rated nothing: {raters}.")
        notes.append(Note.of(template, raters=", ".join(raters)))
    if items:
        notes.append(Note.of(N_("Items left out, as nobody rated them: {count}."), count=items))
    return notes


def _why_undefined(table: np.ndarray) -> str | None:
    if table.shape[0] < 2:
        return N_("W needs at least two raters.")
    if table.shape[1] < 2:
        return N_("W needs at least two items.")
    if (np.nanmin(table, axis=1) == np.nanmax(table, axis=1)).all():
        return N_("Each rater gave all items the same value, so there is no order to agree on.")
    return None


def _affordable_draws(wanted: int, work_per_draw: int, notes: list[Note]) -> int:
    if wanted * work_per_draw <= WORK_BUDGET:
        return wanted
    draws = next(draws for draws in FEWER_DRAWS if draws * work_per_draw <= WORK_BUDGET)
    if draws:
        template = N_("The table is large, so {draws} permutations were drawn instead of {wanted}.")
        notes.append(Note.of(template, draws=draws, wanted=wanted))
    else:
        notes.append(Note.of(N_("The table is too large to permute; the chi-square test is used.")))
    return draws


def _f_test(w: float, k: float, items: int, notes: list[Note]) -> tuple[float | None, float | None]:
    df = items - 1 - 2 / k
    if df <= 0:
        notes.append(Note.of(N_("The table is too small for the F test.")))
        return None, None
    if w > 1 - 1e-14:
        notes.append(Note.of(N_("Agreement is perfect, so F is infinite.")))
        return None, 0.0
    f = (k - 1) * w / (1 - w)
    return f, scipy.stats.f.sf(f, df, df * (k - 1))


def _each_rater(
    rankings: Rankings, names: list[str], draws: int, rng: np.random.Generator
) -> list[RaterAgreement]:
    spearman, p = {}, {}
    for rater in range(len(names)):
        answers = rankings.answers(rater)
        observed = float(rankings.mean_spearman(rater, answers[None])[0])
        if np.ptp(answers) == 0 or np.isnan(observed):
            continue
        spearman[rater] = observed
        if draws:
            null = rankings.mean_spearman(rater, next(arrangements([answers], draws, rng)))
            p[rater] = upper_p(null, observed, enumerated=can_enumerate([answers], draws))
    corrected = dict(zip(p, holm(list(p.values())), strict=True))
    k = rankings.ratings_per_item
    return [
        RaterAgreement(
            rater=name,
            mean_spearman=spearman[rater],
            w=((k - 1) * spearman[rater] + 1) / k,
            p_permutation=p.get(rater),
            p_holm=corrected.get(rater),
        )
        if rater in spearman
        else RaterAgreement(rater=name, reason=N_("These answers give no order to compare."))
        for rater, name in enumerate(names)
    ]
