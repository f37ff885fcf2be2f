"""Find the header among title rows, a second header row and the data.

Each rule leans towards keeping a row as data. A heading that is kept is refused later as a bad
cell, whereas an answer that is skipped would be lost.
"""

import re
from collections import Counter
from itertools import pairwise, zip_longest

from calculations.tables.grid import Grid
from calculations.tables.notation import is_missing, is_number
from calculations.tables.numbers import find_readings

_TITLE_ROWS = 30
_SAMPLE_ROWS = 100
_QUALTRICS_MARK = '{"ImportId"'
_SURVEYMONKEY_MARKS = {"Response", "Open-Ended Response"}
_UNIT = re.compile(r"\[.+\]|\(.+\)")


def find_header_row(grid: Grid) -> int:
    """The index of the header. What stands above it is titles."""
    rows = grid.rows[: _TITLE_ROWS + _SAMPLE_ROWS]
    filled = [[at for at, cell in enumerate(row) if cell] for row in rows]
    width = max(map(len, filled))
    gaps = [after > before + 1 for before, after in pairwise(grid.row_numbers[: len(rows)])]
    if width == 1 and len({columns[0] for columns in filled}) == 1:
        return _find_lone_header([max(row) for row in rows], gaps)

    titles = 0  # leading rows of one cell
    for at in range(min(_TITLE_ROWS, len(rows) - 1)):
        above, below = max(filled[: at + 1], key=len), filled[at + 1]
        if len(above) == width or _has_marks(rows[at + 1]):
            break
        has_names_below = not any(map(_is_value, filter(None, rows[at + 1])))
        # The header of labels and one column of values may leave its first cell empty.
        is_lone_title = len(filled[at]) == 1 and not (width == 2 and filled[at] == below[1:])
        if len(below) > len(above) and len(below) >= min(width - 1, width * 0.75):
            if len(above) <= width / 2 and (has_names_below or gaps[at] or is_lone_title):
                return at + 1
            if has_names_below and gaps[at]:
                return at + 1
        if is_lone_title and titles == at:
            titles += 1
    return titles if len(filled[titles]) > 1 else 0


def count_header_rows(rows: list[list[str]]) -> int:
    """`rows` starts at the header."""
    for at, row in enumerate(rows[1:3], 1):
        if any(cell.startswith(_QUALTRICS_MARK) for cell in row):
            return at + 1
    if len(rows) > 1 and _has_marks(rows[1]):
        return 2
    return 2 if len(rows) > 2 and _is_second_header(rows[0], rows[1], rows[2:_SAMPLE_ROWS]) else 1


def merge_header(rows: list[list[str]]) -> list[str]:
    """One name a column: the upper, unless it spans columns that the lower ones tell apart."""
    if len(rows) == 1:
        return rows[0]
    upper, lower = rows[:2]
    uses = Counter(upper + lower)
    names, group = [], ""
    for at, (above, below) in enumerate(zip(upper, lower, strict=True)):
        group = above or group
        is_spanning = not above or (upper[at + 1 : at + 2] == [""] and lower[at + 1])
        if not below or below in _SURVEYMONKEY_MARKS or not (is_spanning or uses[above] > 1):
            names.append(above)
        elif group and group != below and uses[below] > 1:
            names.append(f"{group} - {below}")
        else:
            names.append(below)
    return names


def looks_like_data(header: list[str], rows: list[list[str]]) -> bool:
    """Whether a supposed header is more likely the first row of a table that has none."""
    label, *names = header
    values = [name for name in names if name]
    if not rows or not all(map(is_number, values)):
        return False
    if is_number(label):
        figures = [min(find_readings(name).values(), default=0) for name in [label, *values]]
        return not values or any(after <= before for before, after in pairwise(figures))
    # E01 above E02 is a label, where "expert" above E02 is a name.
    stem, next_stem = (re.sub("[0-9]+", "0", cell) for cell in (label, rows[0][0]))
    return bool(values) and (len(set(values)) < len(values) or (stem == next_stem and "0" in stem))


def _find_lone_header(cells: list[str], gaps: list[bool]) -> int:
    """In one column, a title shows only as a sentence or a gap above a name and its numbers."""
    last = next((at for at, cell in enumerate(cells) if _is_value(cell)), 0) - 1
    if last < 1:
        return 0
    return last if gaps[last - 1] or len(cells[0].split()) > len(cells[last].split()) + 2 else 0


def _is_second_header(header: list[str], row: list[str], below: list[list[str]]) -> bool:
    if any(map(is_number, row)):
        return False
    columns = list(zip_longest(header, row, *below, fillvalue=""))
    over_numbers = [column[1] for column in columns if _is_mostly_numbers(column[2:])]
    texts = [text for text in over_numbers if not is_missing(text)]
    name, label, *labels = next(column for column in columns if any(column[2:]))
    is_unlabelled = label.casefold() in ("", name.casefold()) and all(labels)
    if not texts or len(texts) < len(over_numbers) / 2:
        return is_unlabelled and set(row) == {"", "-"}  # units, where nothing has one
    if all(_UNIT.fullmatch(text) or text.endswith("?") for text in texts):
        return True
    if len(texts) < 2:
        return False
    are_distinct = len(set(texts)) == len(texts) and not re.search("[0-9@]", label)
    groups = [group for group in header if group]
    is_under_groups = len(set(groups)) < len(groups)
    are_wordings = all(len(text.split()) > 2 for text in texts)
    return is_unlabelled or (are_distinct and (is_under_groups or are_wordings))


def _is_mostly_numbers(cells: tuple[str, ...]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    return sum(map(is_number, present)) > len(present) * 0.8


def _has_marks(row: list[str]) -> bool:
    return not row[0] and not _SURVEYMONKEY_MARKS.isdisjoint(row) and not any(map(is_number, row))


def _is_value(text: str) -> bool:
    return is_number(text) or is_missing(text)
