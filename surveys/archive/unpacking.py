"""Make a study from an archive, which is a user's file and so is checked like any other."""

import io
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, models, transaction
from django.utils.translation import gettext as _

from calculations.documents import read_document
from calculations.errors import InputError
from calculations.schema import Inputs
from calculations.tables import limits
from surveys.archive.checking import check_study
from surveys.archive.layout import FORMAT, MANIFEST, columns, references, tables
from surveys.changes import Action, record
from surveys.models import Analysis, Study

NewIds = dict[type[models.Model], dict[Any, int]]


class Manifest(Inputs):
    format: int
    relphi: str
    parts: list[str]


class Part(Inputs):
    table: str
    columns: list[str]
    rows: list[list[Any]]


@transaction.atomic
def unpack_study(content: bytes, name: str, *, owner: User) -> Study:
    """The study becomes `owner`'s. Its panelists get new links, and nobody is mailed."""
    new_ids: NewIds = defaultdict(dict)
    for place, part in _parts(content, name):
        try:
            _insert(part, new_ids, owner)
        except (
            DataError,
            IntegrityError,
            ValidationError,
            KeyError,
            TypeError,
            ValueError,
        ) as error:
            raise InputError(_("is damaged ({error})").format(error=error), place) from None
    if len(new_ids[Study]) != 1:
        raise InputError(_("must hold exactly one study"), name)
    study = Study.objects.get(pk__in=new_ids[Study].values())
    try:
        check_study(study)
    except (AttributeError, KeyError, IndexError, TypeError, ValueError) as error:
        raise InputError(_("is damaged ({error})").format(error=error), name) from None
    # The sweeper takes up an analysis that was under way.
    Analysis.objects.filter(round__study=study, status="running").update(status="queued")
    study.panelists.exclude(erased_at=None).update(link_key="")
    study.rounds.filter(closed_at=None).update(remind_every_days=None)
    record(study, owner, Action.STUDY_RESTORED)
    return study


def _parts(content: bytes, name: str) -> Iterator[tuple[str, Part]]:
    limits.check_bytes(len(content), name)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            manifest = _manifest(archive, name)
            limits.check_unpacked(sum(archive.getinfo(p).file_size for p in manifest.parts), name)
            for member in manifest.parts:
                place = f"{name}, {member}"
                yield place, _parse(Part, _read(archive, member, place), place)
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, OSError):
        raise InputError(_("is not a study archive, or is incomplete"), name) from None


def _manifest(archive: zipfile.ZipFile, name: str) -> Manifest:
    document = _read(archive, MANIFEST, name)
    if isinstance(document, dict) and document.get("format") != FORMAT:
        cause = _("has format {found}, and this Relphi reads up to {known}; upgrade Relphi")
        raise InputError(cause.format(found=document.get("format"), known=FORMAT), name)
    return _parse(Manifest, document, name)


def _read(archive: zipfile.ZipFile, member: str, place: str) -> Any:
    with archive.open(member) as stream:
        content = stream.read(limits.FILE_BYTES + 1)
    limits.check_bytes(len(content), place)
    return read_document(content, place)


def _parse(schema: Any, document: Any, place: str) -> Any:
    try:
        return schema.parse(document)
    except InputError as error:
        raise error.within(place) from None


def _insert(part: Part, new_ids: NewIds, owner: User) -> None:
    model = tables()[part.table]
    fields = [{field.attname: field for field in columns(model)}[name] for name in part.columns]
    parents = {field.attname: new_ids[field.related_model] for field in references(model)}
    rows, old_ids = [], []
    for cells in part.rows:
        values = {
            field.attname: _clean(field, cell) for field, cell in zip(fields, cells, strict=True)
        }
        old_ids.append(values.pop("id"))
        # A reference can only lead to a row of this archive, never to another study's.
        values |= {
            name: ids[values[name]] for name, ids in parents.items() if values[name] is not None
        }
        rows.append(values | ({"owner": owner} if model is Study else {}))
    created = model._default_manager.bulk_create([model(**values) for values in rows], 5000)
    new_ids[model].update(zip(old_ids, (row.pk for row in created), strict=True))
    if stamped := [field.name for field in fields if getattr(field, "auto_now_add", False)]:
        for row, values in zip(created, rows, strict=True):
            vars(row).update({name: values[name] for name in stamped})
        model._default_manager.bulk_update(created, stamped)


def _clean(field: models.Field, cell: Any) -> Any:
    is_as_given = field.is_relation or isinstance(field, models.JSONField)
    if is_as_given or cell is None or (cell == "" and field.empty_strings_allowed):
        return cell
    return field.clean(cell, None)
