"""How large a file may be. Each limit is well above real use, and bounds time and memory."""

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _

MEGABYTE = 2**20

FILE_BYTES = 20 * MEGABYTE
UNPACKED_BYTES = 150 * MEGABYTE
WORKBOOK_MEMORY_BYTES = 512 * MEGABYTE
WORKBOOK_SECONDS = 25
ROWS = 250_000
LINES = 2**20 + 1  # spreadsheets sometimes save their empty rows, down to the last
COLUMNS = 5_000
CELLS = 2_000_000  # rows × columns, empty cells included
NESTING = 100
INTEGER_DIGITS = 300  # any such integer still converts to a float
LISTED_PROBLEMS = 1_000


def check_bytes(size: int, name: str) -> None:
    if size > FILE_BYTES:
        cause = _("the file is larger than the limit of {limit} MB")
        raise InputError(cause.format(limit=FILE_BYTES // MEGABYTE), name)


def check_unpacked(size: int, name: str) -> None:
    if size > UNPACKED_BYTES:
        cause = _("the workbook unpacks to more than the limit of {limit} MB; save one sheet alone")
        raise InputError(cause.format(limit=UNPACKED_BYTES // MEGABYTE), name)


def check_lines(lines: int, name: str) -> None:
    if lines > LINES:
        check_shape(lines, 1, name)


def check_values(values: int, name: str) -> None:
    if values > CELLS:
        cause = _("the document has more values than the limit of {limit}")
        raise InputError(cause.format(limit=format_number(CELLS)), name)


def check_shape(rows: int, columns: int, name: str) -> None:
    if rows > ROWS:
        cause, limit = _("the table has more rows than the limit of {limit}"), ROWS
    elif columns > COLUMNS:
        cause, limit = _("the table has more columns than the limit of {limit}"), COLUMNS
    elif rows * columns > CELLS:
        cause, limit = _("the table spans more cells than the limit of {limit}"), CELLS
    else:
        return
    raise InputError(cause.format(limit=format_number(limit)), name)
