"""A round's result as sheets."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from calculations.methods.consensus import Statistics
from calculations.methods.cooke.sheets import cooke_sheets
from calculations.tables.sheets import Sheet, result_sheets
from surveys.analysis.results import DeviceResult, Findings, ItemResult, RoundResult
from surveys.phrases import DECISIONS, OUTCOMES

STATISTICS = ("median", "q1", "q3", "mean", "sd", "cv", "geometric_mean", "quartile_ratio")
TESTS = ("w", "raters", "items", "chi2", "df", "p_chi2", "f", "p_f", "p_permutation", "test")


def round_sheets(result: RoundResult) -> list[Sheet]:
    """The figures' columns are named as in the API."""
    advice = result.recommendation
    summary: list[list[Any]] = [
        [_("Round"), result.round],
        [_("Invited"), result.invited],
        [_("Answered"), result.answered],
        [_("Recommendation"), str(DECISIONS[advice.decision])],
        *([_("Reason"), str(reason)] for reason in advice.reasons),
        [_("Seed"), str(result.seed)],
        [_("Relphi version"), result.version],
    ]
    where = ["section", "group"]
    agreement, items, distributions = [], [], []
    for place, findings in _findings(result):
        found = findings.concordance
        agreement.append(
            [
                *place,
                *(getattr(found, name) for name in TESTS),
                _(found.reason) if found.reason else None,
            ]
        )
        for item in findings.items:
            items += [[*place, *row] for row in _item_rows(item)]
            distributions += [
                [*place, item.key, b.label, b.count, b.share] for b in item.distribution
            ]
    item_header = ["key", "text", "option", "unit", "n", "dont_know", *STATISTICS]
    sheets = [
        Sheet(_("Round"), [_("Figure"), _("Value")], summary),
        Sheet(_("Items"), [*where, *item_header, "verdict", "measure", "changed"], items),
        Sheet(_("Agreement"), [*where, *TESTS, "reason"], agreement),
        Sheet(_("Distributions"), [*where, "key", "answer", "count", "share"], distributions),
        *result_sheets(result.attrition),
    ]
    if pooled := result.pooled_items:
        rows = [[key, i.unit, *i.study_pool.rising] for key, i in pooled.items() if i.study_pool]
        sheets.append(Sheet(_("The study's pools"), ["key", "unit", "low", "best", "high"], rows))
    if result.forecast:
        sheets += result_sheets(_without_draws(result.forecast))
    return sheets + (cooke_sheets(result.weights) if result.weights else [])


def _without_draws(forecast: DeviceResult) -> DeviceResult:
    """They are for simulations, and only the JSON holds them."""
    elements = [each.model_copy(update={"lambda_d_draws": []}) for each in forecast.elements]
    return forecast.model_copy(update={"a0_draws": [], "lambda_d_draws": [], "elements": elements})


def _findings(result: RoundResult) -> Iterator[tuple[list[str], Findings]]:
    for section in result.sections:
        yield [section.title, ""], section
        for group in section.groups:
            yield [section.title, group.group or _("no group")], group


def _item_rows(item: ItemResult) -> Iterator[list[Any]]:
    verdict = [str(OUTCOMES[item.verdict.outcome]), item.verdict.measure]
    changed = item.stability.changed if item.stability else None
    rows: Sequence[Statistics | None] = item.options
    for statistics in rows or [item.statistics]:
        option = getattr(statistics, "option", None)
        figures = [getattr(statistics, name, None) for name in STATISTICS]
        yield [
            item.key,
            item.text,
            option,
            item.unit,
            item.n,
            item.dont_know,
            *figures,
            *verdict,
            changed,
        ]
