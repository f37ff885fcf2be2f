"""A JSON list of objects as a table, which is how our own tables are exported as JSON."""

import re
from typing import Any

from calculations.documents import read_document
from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.grid import Grid
from calculations.tables.options import Understood


def is_records(content: bytes) -> bool:
    return bool(re.match(rb'(?:\xef\xbb\xbf)?\s*\[\s*\{\s*"', content))


def read_records(content: bytes, name: str) -> Grid:
    records = read_document(content, name)
    if not all(isinstance(record, dict) for record in records):
        raise InputError(_("must be a list of objects with named fields"), name)
    header = list(dict.fromkeys(key for record in records for key in record))
    limits.check_shape(len(records), len(header), name)
    rows = [header, *([_as_cell(record.get(key)) for key in header] for record in records)]
    return Grid(rows, list(range(1, len(rows) + 1)), Understood(format="JSON"))


def _as_cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()
