"""The files that the pages and the API offer."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from calculations.downloads import export_response
from calculations.errors import StateError
from calculations.tables.sheets import Sheet
from surveys.analysis.rounds import result_of
from surveys.exports.answers import as_records, items_sheet, links_sheet, long_sheet, wide_sheet
from surveys.exports.results import round_sheets
from surveys.models import Round, Study

STUDY_TABLES = "answers|items|links"
ROUND_TABLES = "answers|results"
FORMATS = "txt|csv|json|xlsx"


def download_from_study(study: Study, table: str, format: str, *, names: bool) -> HttpResponse:
    if table == "answers":
        sheet = long_sheet(study, names=names)
    else:
        sheet = items_sheet(study) if table == "items" else links_sheet(study)
    return _one_sheet(sheet, f"study-{study.pk}-{table}", format)


def download_from_round(round: Round, table: str, format: str, *, names: bool) -> HttpResponse:
    name = f"study-{round.study_id}-round-{round.number}-{table}"
    if table == "answers":
        return _one_sheet(wide_sheet(round, names=names), name, format)
    if result := result_of(round):
        return export_response(round_sheets(result), round.result, name, format)
    raise StateError(_("The round has no result yet."))


def _one_sheet(sheet: Sheet, name: str, format: str) -> HttpResponse:
    return export_response([sheet], as_records(sheet) if format == "json" else None, name, format)
