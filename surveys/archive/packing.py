import io
import json
import zipfile
from itertools import islice
from operator import methodcaller

from django.db import transaction
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from calculations import __version__
from surveys.archive.layout import FORMAT, MANIFEST, columns, path_to_study, tables
from surveys.models import Answer, Round, Study

ANSWERS_IN_A_PART = 20_000


@transaction.atomic
def pack_study(study: Study) -> bytes:
    # While these are held nobody joins, answers or closes, so the tables agree with each other.
    study.lock()
    list(Round.objects.filter(study=study, closed_at=None).select_for_update(no_key=True))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for table, model in tables().items():
            names = [field.attname for field in columns(model)]
            own = model._default_manager.filter(**{path_to_study(model): study.pk}).order_by("pk")
            rows = own.values_list(*names).iterator()
            # Parts stay small enough to be read back within the limits on a document.
            size = 1 if "result" in names else ANSWERS_IN_A_PART if model is Answer else 200
            while batch := list(islice(rows, size)):
                part = {"table": table, "columns": names, "rows": batch}
                text = json.dumps(part, default=methodcaller("isoformat"), ensure_ascii=False)
                archive.writestr(f"{len(archive.filelist):04}-{table}.json", text)
        manifest = {"format": FORMAT, "relphi": __version__, "parts": archive.namelist()}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=2))
    return content.getvalue()


def archive_response(study: Study) -> HttpResponse:
    disposition = content_disposition_header(True, f"study-{study.pk}.relphi.zip")
    headers = {"Content-Disposition": disposition}
    return HttpResponse(pack_study(study), content_type="application/zip", headers=headers)
