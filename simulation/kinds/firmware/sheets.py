from calculations.language import gettext as _
from calculations.methods.chi_square import GoodnessOfFit
from calculations.tables.sheets import Sheet, result_sheets
from simulation.kinds.firmware.result import FirmwareResult

TESTS = ("chi_square", "exact_chi_square")


def sheets(result: FirmwareResult) -> list[Sheet]:
    """The two chi-square tests stand side by side, and their bins come last."""
    titles = [_(FirmwareResult.model_fields[name].title or name) for name in TESTS]
    tests: list[GoodnessOfFit] = [getattr(result, name) for name in TESTS]
    rows = [
        [_(field.title or name), *(_(cell) if isinstance(cell, str) else cell for cell in cells)]
        for name, field in GoodnessOfFit.model_fields.items()
        if name != "bins" and (cells := [getattr(test, name) for test in tests]) != [None, None]
    ]
    bins = [result_sheets(test)[-1] for test in tests]
    summary, *rest = result_sheets(result.model_copy(update={name: [] for name in TESTS}))
    return [
        summary,
        Sheet(_("Chi-square test"), [_("Figure"), *titles], rows),
        *rest,
        *(Sheet(f"{t}: {b.title}", b.header, b.rows) for t, b in zip(titles, bins, strict=True)),
    ]
