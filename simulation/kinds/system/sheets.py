from calculations.language import gettext as _
from calculations.tables.sheets import Sheet, result_sheets
from simulation.kinds.system.result import Outages, SystemSimulation


def sheets(result: SystemSimulation) -> list[Sheet]:
    """With repair, each figure has a row, with its interval and its exact value beside it."""
    available, outages = result.availability, result.outages
    if available is None or outages is None:
        return result_sheets(result)
    rows = [[_("Availability"), available.mean, available.low, available.high, available.exact]]
    if available.long_run is not None:
        rows.append([_("Availability in the long run"), None, None, None, available.long_run])
    for name in ("unavailability", "mtbf", "mttr", "per_trial"):
        fields = (name, f"{name}_low", f"{name}_high", f"exact_{name}")
        title = Outages.model_fields[name].title or name
        rows.append([_(title), *(getattr(outages, field) for field in fields)])
    rows.append([_("System failures in all trials"), outages.failures, None, None, None])
    header = [_("Figure"), _("Simulated"), _("95% low"), _("95% high"), _("Exact")]
    over_time = [list(dict(point).values()) for point in available.curve]
    return [
        Sheet(_("Availability and outages"), header, rows),
        *result_sheets(result.model_copy(update={"availability": None, "outages": None})),
        Sheet(_("Availability over time"), [_("Time"), *header[1:]], over_time),
    ]
