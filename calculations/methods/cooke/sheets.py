"""The classical model's result as tables, with the weightings side by side."""

from calculations.language import format_number
from calculations.language import gettext as _
from calculations.methods.cooke.results import WEIGHTINGS, Cooke, CookePool, RobustnessCase
from calculations.tables.sheets import Sheet


def cooke_sheets(result: Cooke) -> list[Sheet]:
    notes = Sheet(_("Notes"), [_("Notes")], [[str(note)] for note in result.notes])
    counts = [
        [_("Experts"), len(result.experts)],
        [_("Items"), len(result.items)],
        [_("Seeds"), result.seeds],
        [_("Fewest seeds answered, N"), result.seeds_counted],
    ]
    sheets = [
        Sheet(_("Summary"), [_("Figure"), _("Value")], counts),
        pools_sheet(result),
        experts_sheet(result),
        quantiles_sheet(result),
        *robustness_sheets(result),
        notes,
    ]
    return [sheet for sheet in sheets if sheet.rows]


def defined_pools(result: Cooke) -> dict[str, CookePool]:
    """By their translated names."""
    return {_(WEIGHTINGS[name]): pool for name, pool in result.pools.items() if pool.weights}


def pools_sheet(result: Cooke) -> Sheet:
    header = [_("Weighting"), _("Calibration"), _("Information"), _("Their product"), _("Cut-off")]
    has_reasons = any(pool.reason for pool in result.pools.values())
    rows = [
        [
            _(WEIGHTINGS[name]),
            pool.calibration,
            pool.information,
            None if pool.calibration is None else pool.calibration * (pool.information or 0),
            pool.cutoff,
            *[_(pool.reason) if pool.reason else ""] * has_reasons,
        ]
        for name, pool in result.pools.items()
    ]
    return Sheet(_("Weightings"), header + [_("Why undefined")] * has_reasons, rows)


def experts_sheet(result: Cooke) -> Sheet:
    pools = defined_pools(result)
    header = [_("Expert"), _("Seeds answered"), _("Calibration"), _("Information"), *pools]
    rows = [
        [label, score.seeds_answered, score.calibration, score.information]
        + [pool.weights[label] for pool in pools.values()]
        for label, score in result.experts.items()
    ]
    return Sheet(_("Experts' scores and weights"), header, rows)


def quantiles_sheet(result: Cooke) -> Sheet:
    percents = [f"{format_number(100 * p)}%" for p in result.probabilities]
    gaps = [None] * len(percents)
    rows = [
        [item.key, name, *(pool.quantiles[item.key] or gaps), item.realization]
        for item in sorted(result.items, key=lambda item: item.realization is not None)
        for name, pool in defined_pools(result).items()
    ]
    header = [_("Item"), _("Weighting"), *percents, _("True value")]
    shown = slice(None if any(row[-1] is not None for row in rows) else -1)
    return Sheet(_("Pooled quantiles"), header[shown], [row[shown] for row in rows])


def robustness_sheets(result: Cooke) -> list[Sheet]:
    fields = RobustnessCase.model_fields
    header = [_(str(field.title)) for field in fields.values()]
    tables = {
        _("Robustness without an expert ({weighting})"): result.robustness.experts,
        _("Robustness without seeds ({weighting})"): result.robustness.seeds,
    }
    return [
        Sheet(
            title.format(weighting=_(WEIGHTINGS[result.robustness.pool])),
            header,
            [[", ".join(case.without), *list(dict(case).values())[1:]] for case in cases],
        )
        for title, cases in tables.items()
        if cases
    ]
