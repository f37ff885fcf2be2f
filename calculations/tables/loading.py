"""Build a kind's document of inputs from a file and `NAME=VALUE` settings."""

import contextlib
import re
from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import Any

from calculations.declaration import Declaration, FilePair, NamedFile
from calculations.documents import read_document
from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.tables import limits
from calculations.tables.decoding import decode_text
from calculations.tables.numbers import AmbiguousNumber, parse_typed_number, shorten
from calculations.tables.options import TableOptions
from calculations.tables.reading import read_table
from calculations.tables.table import Table

# An opening brace, after any byte-order mark, white space and the NULs of UTF-16.
_JSON_START = re.compile(rb'[\xef\xbb\xbf\xff\xfe\0\s]*\{[\0\s]*["}]')


def load_inputs(
    declaration: Declaration,
    content: bytes | None,
    name: str,
    settings: dict[str, Any],
    *,
    on_table: Callable[[Table], None] = lambda table: None,
    find_companion: Callable[[str], NamedFile | None] = lambda suffix: None,
) -> dict[str, Any]:
    """The inputs, not yet validated. Settings override the file, and dotted names reach inside it.

    `on_table` sees the table, if the file is one, so the caller can tell how it was understood.
    `find_companion` is asked for the other file of a pair, by its suffix.
    """
    if content is None:
        return apply_settings({}, settings)
    options = TableOptions.parse(
        {key: value for key, value in settings.items() if key in TableOptions.model_fields}
    )
    settings = {
        key: value for key, value in settings.items() if key not in options.model_fields_set
    }
    pair = declaration.file_pair
    if pair and name.lower().endswith((pair.suffix, pair.companion_suffix)):
        document = _read_pair(pair, NamedFile(name, content), find_companion, options.encoding)
        return apply_settings(document, settings)
    if name.lower().endswith(".json") or _JSON_START.match(content):
        return apply_settings(_read_inputs_document(content, name, options), settings)
    if declaration.from_table is None:
        raise InputError(_("this kind takes a JSON document of inputs, not a table"), name)
    table = read_table(content, name, options)
    on_table(table)
    return declaration.from_table(table, apply_settings({}, settings))


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Read each value as JSON, else as a typed number, else as text.

    >>> parse_settings(["seed=7", "reference.mtbf=1,5e3", "raters=rows"])
    {'seed': 7, 'reference.mtbf': 1500.0, 'raters': 'rows'}
    """
    settings = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip()
        if not equals or not all(name.split(".")):
            cause = _("“{setting}” is not of the form NAME=VALUE")
            raise InputError(cause.format(setting=shorten(assignment)), "--set")
        settings[name] = text if name in TableOptions.model_fields else _parse_value(text, name)
    return settings


def _parse_value(text: str, name: str) -> Any:
    if text.lstrip().startswith(("[", "{", '"')):
        return read_document(text, name)
    with contextlib.suppress(InputError):
        return read_document(text, name)
    try:
        # Whether 15% is 15 or 0.15 depends on the input, so it stays text and is refused there.
        return text if "%" in text else parse_typed_number(text)
    except AmbiguousNumber as error:
        raise InputError(str(error), name) from None
    except InputError:
        return text


def _read_pair(
    pair: FilePair,
    file: NamedFile,
    find_companion: Callable[[str], NamedFile | None],
    encoding: str | None,
) -> dict[str, Any]:
    """Either of the two files may be the one that was named."""
    is_main = file.name.lower().endswith(pair.suffix)
    suffix = pair.companion_suffix if is_main else pair.suffix
    other = find_companion(suffix)
    if other is None:
        cause = _("the file {name} is missing; the two are read together")
        stem = PurePath(file.name).stem
        raise InputError(cause.format(name=stem + suffix), file.name)
    return pair.read(file, other, encoding) if is_main else pair.read(other, file, encoding)


def _read_inputs_document(content: bytes, name: str, options: TableOptions) -> dict[str, Any]:
    limits.check_bytes(len(content), name)
    document = read_document(decode_text(content, name, options.encoding)[0], name)
    if not isinstance(document, dict):
        raise InputError(_("must be an object with named fields"), name)
    return document


def apply_settings(document: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    for name, value in settings.items():
        *parents, last = name.split(".")
        if len(parents) >= limits.NESTING:
            raise InputError(_("is not a known name"), shorten(name))
        holder: Any = document
        for step in parents:
            key = _find_key(holder, step, name)
            if isinstance(holder, dict) and holder.get(key) is None:
                holder[key] = {}
            holder = holder[key]
        holder[_find_key(holder, last, name)] = value
    return document


def _find_key(holder: Any, step: str, name: str) -> str | int:
    if isinstance(holder, dict):
        return step
    if not isinstance(holder, list):
        raise InputError(_("a single value has no part “{part}”").format(part=step), name)
    if step not in map(str, range(len(holder))):
        cause = _("the list has no entry “{part}”; its {count} entries are counted from 0")
        raise InputError(cause.format(part=step, count=len(holder)), name)
    return int(step)
