"""The one reader behind every import."""

from dataclasses import replace
from itertools import chain

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.delimited import read_delimited
from calculations.tables.footer import find_totals_row
from calculations.tables.grid import Grid
from calculations.tables.header import (
    count_header_rows,
    find_header_row,
    looks_like_data,
    merge_header,
)
from calculations.tables.notation import Notation
from calculations.tables.options import TableOptions
from calculations.tables.records import is_records, read_records
from calculations.tables.table import Table, name_row
from calculations.tables.workbooks import is_workbook, read_workbook

_NO_OPTIONS = TableOptions()


def read_table(content: bytes, name: str, options: TableOptions = _NO_OPTIONS) -> Table:
    """Read delimited text or a workbook's sheet. `name` is used only in messages.

    >>> table = read_table(b"Round 1\\n\\nexpert;gain\\nE1;1,5\\n", "gains.csv")
    >>> table.number(0, table.require("Gain")), table.place(0, 1)
    (1.5, 'gains.csv, row 4, column “gain”')
    """
    limits.check_bytes(len(content), name)
    if is_records(content):
        grid = read_records(content, name)
        options = options.model_copy(update={"header_row": 1, "header_rows": 1, "footer_rows": 0})
    else:
        grid = (read_workbook if is_workbook(content) else read_delimited)(content, name, options)
    if not grid.rows:
        raise InputError(_("the file is empty"), name)
    start = _locate_header(grid, name, options)
    header_rows = options.header_rows
    if header_rows is None:
        header_rows = count_header_rows(grid.rows[start:])
    first = start + header_rows
    end = max(first, start + 1, len(grid.rows) - (options.footer_rows or 0))
    if header_rows:
        _check_row_lengths(grid, start, slice(first, end), name)

    rows, column_numbers = _square_off(grid.rows[start:end])
    headings, rows = rows[:header_rows], rows[header_rows:]
    if options.decimal:
        notation = Notation(options.decimal, is_stated=True)
    else:
        notation = Notation.infer(set(chain.from_iterable(rows)), grid.understood)
    numbers = grid.row_numbers
    table = Table(
        name=name,
        header=merge_header(headings) if headings else list(map(str, column_numbers)),
        rows=rows,
        understood=replace(
            grid.understood,
            decimal=notation.decimal,
            header_row=numbers[start],
            header_rows=header_rows,
            skipped_rows=(*numbers[:start], *numbers[start + 1 : first], *numbers[end:]),
        ),
        row_numbers=numbers[first:end],
        column_numbers=column_numbers,
        notation=notation,
    )
    _refuse_doubtful_rows(table, options)
    return table


def _refuse_doubtful_rows(table: Table, options: TableOptions) -> None:
    """Rows that would change the result whichever way they were guessed."""
    is_header_stated = options.header_row is not None or options.header_rows is not None
    if not is_header_stated and looks_like_data(table.header, table.rows):
        cause = _(
            "this looks like data, not the names of the columns; add a row of names, "
            "or set header_rows to 0 if it is data and to 1 if it is names"
        )
        raise InputError(cause, name_row(table.name, table.understood.header_row))
    if options.footer_rows is None and (row := find_totals_row(table.rows, table.notation)):
        cause = _(
            "this looks like a total or an average of the rows above; delete it, "
            "or set footer_rows to {count} to leave it out and to 0 to keep it"
        )
        raise InputError(cause.format(count=len(table.rows) - row), table.place(row))


def _locate_header(grid: Grid, name: str, options: TableOptions) -> int:
    if options.header_row is None:
        return 0 if options.header_rows == 0 else find_header_row(grid)
    if options.header_row not in grid.row_numbers:
        cause = _("header_row is {row}, but that row is empty")
        raise InputError(cause.format(row=options.header_row), name)
    return grid.row_numbers.index(options.header_row)


def _check_row_lengths(grid: Grid, start: int, body: slice, name: str) -> None:
    """A row longer than the header has a stray delimiter, which has shifted its cells."""
    width = max(map(len, grid.rows[start : body.start]))
    cause = _(
        "has {cells} cells, but the header in row {row} has {width}; put quotation marks "
        "round a cell that holds “{delimiter}”, or set delimiter or header_row"
    )
    details = {"row": grid.row_numbers[start], "delimiter": grid.understood.delimiter}
    long_rows = [
        (number, len(row))
        for number, row in zip(grid.row_numbers[body], grid.rows[body], strict=True)
        if len(row) > width and any(row[width:])
    ]
    if long_rows:
        raise InputError.of(
            Problem(name_row(name, number), cause.format(cells=cells, width=width, **details))
            for number, cells in long_rows[: limits.LISTED_PROBLEMS]
        )


def _square_off(rows: list[list[str]]) -> tuple[list[list[str]], list[int]]:
    """Pad short rows and drop wholly empty columns. Also gives the kept columns' numbers."""
    width = max(map(len, rows))
    for row in rows:
        if len(row) < width:
            row.extend([""] * (width - len(row)))
    kept = [at for at in range(width) if any(row[at] for row in rows)]
    if len(kept) < width:
        rows = [[row[at] for at in kept] for row in rows]
    return rows, [at + 1 for at in kept]
