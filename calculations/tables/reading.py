"""The one reader behind every import."""

import csv
import io

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables.notation import Notation
from calculations.tables.options import TableOptions, Understood
from calculations.tables.table import Table


def read_table(content: bytes, name: str, options: TableOptions = TableOptions()) -> Table:
    text = content.decode(options.encoding or "utf-8-sig", "replace")
    delimiter = options.delimiter or max(",;\t", key=text.partition("\n")[0].count)
    records = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    grid = {at: [cell.strip() for cell in row] for at, row in enumerate(records, 1) if any(row)}
    if not grid:
        raise InputError(_("the file is empty"), name)
    width = max(map(len, grid.values()))
    header, *rows = (row + [""] * (width - len(row)) for row in grid.values())
    return Table(
        name=name,
        header=header,
        rows=rows,
        understood=Understood(format="CSV", encoding="UTF-8", delimiter=delimiter),
        row_numbers=list(grid)[1:],
        column_numbers=range(1, width + 1),
        notation=Notation.infer({cell for row in rows for cell in row}, delimiter=delimiter),
    )
