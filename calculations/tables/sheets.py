"""Lay out any result as tables, from the titles of its fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from calculations.language import gettext as _
from calculations.schema import Note, Result


@dataclass(frozen=True)
class Sheet:
    """One table to show or export. A cell is text, a number, a boolean or `None`."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class TableTitle:
    """In `Annotated`, on the first of some parallel lists: it labels the rows of this table."""

    text: str


class _Heading(NamedTuple):
    path: tuple[str, ...]  # keeps two fields with the same title apart
    label: str
    table_title: str = ""


@dataclass
class _Record:
    """One row, and the tables that hang from it."""

    cells: dict[_Heading, Any] = field(default_factory=dict)
    tables: dict[_Heading, list["_Record"]] = field(default_factory=dict)

    @property
    def labels(self) -> dict[_Heading, Any]:
        """The names of the rows that this one hangs from."""
        return {key: cell for key, cell in self.cells.items() if key.path[:1] == ("^",)}

    @property
    def name(self) -> tuple[tuple[_Heading, Any], ...]:
        """Its labels, then its own first cell."""
        return tuple(self.cells.items())[: len(self.labels) + 1]


def result_sheets(result: Result) -> list[Sheet]:
    """A summary of the single figures, then a table for each list or set of parallel lists."""
    record = _read_model(result, _Heading((), ""))
    rows = [[heading.label, record.cells[heading]] for heading in _list_headings([record])]
    summary = [Sheet(_("Summary"), [_("Figure"), _("Value")], rows)] if rows else []
    return summary + [
        sheet
        for title, records in record.tables.items()
        for sheet in _tabulate(title.table_title or title.label, records)
    ]


def _tabulate(title: str, records: list[_Record]) -> Iterator[Sheet]:
    """The records' own table, then what hangs from them, with each row under its parent's label."""
    nested: dict[_Heading, list[_Record]] = {}
    if any(record.tables for record in records) and not _are_named(records):
        for number, record in enumerate(records, 1):
            record.cells = record.labels | {_Heading(("#",), _("No.")): number} | record.cells
    for record in records:
        for child, children in record.tables.items():
            own, name = record.name[-1]
            labels = record.labels | {_Heading(("^", title), own.label): name}
            nested.setdefault(child, []).extend(
                _Record(labels | each.cells, each.tables) for each in children
            )
    if headings := _list_headings(records):
        rows = [[record.cells.get(heading) for heading in headings] for record in records]
        yield Sheet(title, [heading.label for heading in headings], rows)
    for child, children in nested.items():
        yield from _tabulate(f"{title}: {child.table_title or child.label}", children)


def _are_named(records: list[_Record]) -> bool:
    """Whether the first cells are words or whole numbers that tell the rows apart."""
    return len({record.name for record in records}) == len(records) and all(
        record.cells != record.labels and isinstance(record.name[-1][1], str | int)
        for record in records
    )


def _list_headings(records: list[_Record]) -> list[_Heading]:
    """Every heading in use, but for a reason that is never given."""
    headings = dict.fromkeys(heading for record in records for heading in record.cells)
    return [
        heading
        for heading in headings
        if not heading.path[-1].endswith("reason")
        or any(record.cells.get(heading) is not None for record in records)
    ]


def _read_model(model: BaseModel, parent: _Heading) -> _Record:
    record = _Record()
    series: dict[_Heading, dict[Any, Any]] = {}
    for heading, value in _read_fields(model, parent):
        if _is_cell(value):
            record.cells[heading] = _write_cell(value)
        elif isinstance(value, BaseModel):
            part = _read_model(value, heading)
            record.cells |= part.cells
            record.tables |= part.tables
        elif value:
            entries = value if isinstance(value, dict) else dict(enumerate(value, 1))
            if all(map(_is_cell, entries.values())):
                series[heading] = entries
            record.tables[heading] = [] if heading in series else _read_entries(value)
    for group in _group_parallel(series):
        title = next(iter(group))
        for heading in group.keys() - {title}:
            del record.tables[heading]
        record.tables[title] = _zip_series(group)
    return record


def _read_fields(model: BaseModel, parent: _Heading) -> Iterator[tuple[_Heading, Any]]:
    fields = {name: info for name, info in type(model).model_fields.items() if not info.exclude}
    titles = {name: info.title for name, info in fields.items()}
    titles |= {name: info.title for name, info in type(model).model_computed_fields.items()}
    for name, title in titles.items():
        value, declared = getattr(model, name), fields.get(name, FieldInfo())
        if value is None and _is_part(declared.annotation):
            continue
        label = _(title or name.strip("_").replace("_", " ").capitalize())
        label = f"{parent.label}: {label}" if parent.label else label
        table_titles = [_(each.text) for each in declared.metadata if isinstance(each, TableTitle)]
        is_ours = name.endswith(("reason", "strength", "time_unit")) or _is_choice(
            declared.annotation
        )
        yield (
            _Heading((*parent.path, name), label, *table_titles),
            _(value) if is_ours and isinstance(value, str) else value,
        )


def _read_entries(entries: Any) -> list[_Record]:
    """A record for each entry of a list or a dictionary whose entries have parts of their own."""
    is_keyed = isinstance(entries, dict)
    records = []
    for key, entry in entries.items() if is_keyed else enumerate(entries, 1):
        if _is_cell(entry):
            record = _Record(
                {_Heading(("",), _("Value")): _write_cell(entry)} if entry is not None else {}
            )
        elif isinstance(entry, BaseModel):
            record = _read_model(entry, _Heading((), ""))
        else:
            record = _read_row(entry)
        if is_keyed or not isinstance(entry, BaseModel):
            record.cells = {
                _Heading(("#",), _("Name") if is_keyed else _("No.")): key
            } | record.cells
        records.append(record)
    return records


def _read_row(entries: Any) -> _Record:
    """One row of a matrix, or of a dictionary of dictionaries."""
    record = _Record()
    keyed = entries if isinstance(entries, dict) else dict(enumerate(entries, 1))
    if all(map(_is_cell, keyed.values())):
        record.cells = {
            _Heading(("", f"{key}."), str(key)): _write_cell(keyed[key]) for key in keyed
        }
    else:
        record.tables[_Heading(("",), _("Details"))] = _read_entries(entries)
    return record


def _group_parallel(series: dict[_Heading, dict[Any, Any]]) -> list[dict[_Heading, dict[Any, Any]]]:
    """Lists of one length, or dictionaries with the same keys, that belong side by side.

    Lengths can agree by chance, so a second list of labels starts a table of its own.
    """
    groups: list[dict[_Heading, dict[Any, Any]]] = []
    for heading, entries in series.items():
        for group in reversed(groups):
            members = [*group.values(), entries]
            if (
                members[0].keys() == entries.keys()
                and sum(map(_are_labels, members)) < 2
                and not any(isinstance(cell, Note) for each in members for cell in each.values())
            ):
                group[heading] = entries
                break
        else:
            groups.append({heading: entries})
    return [
        dict(sorted(group.items(), key=lambda pair: not _are_labels(pair[1]))) for group in groups
    ]


def _zip_series(group: dict[_Heading, dict[Any, Any]]) -> list[_Record]:
    leading, first = next(iter(group.items()))
    is_list = list(first) == list(range(1, len(first) + 1))
    key_heading = _Heading(("#",), _("No.") if is_list else _("Name"))
    is_labelled = is_list and (leading.table_title or _are_labels(first))
    return [
        _Record(
            ({} if is_labelled else {key_heading: key})
            | {heading: _write_cell(entries[key]) for heading, entries in group.items()}
        )
        for key in first
    ]


def _are_labels(entries: dict[Any, Any]) -> bool:
    return all(isinstance(cell, str | Note) for cell in entries.values())


def _is_choice(annotation: Any) -> bool:
    """Whether a field holds one of our own words, which can be translated, unlike users' text."""
    return get_origin(annotation) is Literal or any(map(_is_choice, get_args(annotation)))


def _is_part(annotation: Any) -> bool:
    """Whether a field is a part with figures of its own, which may be absent as a whole."""
    return any(isinstance(each, type) and issubclass(each, Result) for each in get_args(annotation))


def _is_cell(value: Any) -> bool:
    return isinstance(value, Note) or not isinstance(value, BaseModel | dict | list | tuple)


def _write_cell(value: Any) -> Any:
    if isinstance(value, Enum):
        return _(str(value.value))
    return value if value is None or isinstance(value, int | float) else str(value)
