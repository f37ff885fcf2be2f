"""What a caller may say about a file, and what the reader made of it."""

import codecs
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.schema import Inputs
from calculations.tables.numbers import shorten

_MARKS = {
    "comma": ",",
    "point": ".",
    "dot": ".",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "bar": "|",
}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape"}


class TableOptions(Inputs):
    """Settings for a file that is ambiguous. The reader works out whatever is left unset."""

    encoding: str | None = None
    """Such as utf-8, utf-16, windows-1250 or windows-1252."""
    delimiter: Literal[",", ";", "\t", "|"] | None = None
    """The character, or comma, semicolon, tab or bar."""
    decimal: Literal[".", ","] | None = None
    """The character, or point or comma."""
    sheet: str | None = None
    """A workbook's sheet, by name or by number from 1."""
    header_row: int | None = Field(default=None, ge=1)
    """The row that names the columns, counted from 1."""
    header_rows: int | None = Field(default=None, ge=0, le=10)
    """How many rows the header takes. With 0, the columns are named 1, 2, 3 and so on."""
    footer_rows: int | None = Field(default=None, ge=0, le=100)
    """How many rows at the end are not data, such as totals."""

    @field_validator("*", mode="before")
    @classmethod
    def _accept_words(cls, value: Any, info: ValidationInfo) -> Any:
        if value is None or value == "":
            return None
        if info.field_name in ("delimiter", "decimal"):
            return _MARKS.get(str(value).lower(), value)
        return str(value) if info.field_name in ("sheet", "encoding") else value

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
            if codecs.lookup(encoding or "utf-8").name in _NOT_FOR_FILES:
                raise LookupError
        except (LookupError, ValueError):
            raise InputError(_("is not a known encoding; try utf-8 or windows-1250")) from None
        return encoding


@dataclass(frozen=True, kw_only=True)
class Understood:
    """How a file was read. Rows are numbered as the user sees them, from 1."""

    format: str
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str = "."
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int = 1
    header_rows: int = 1
    skipped_rows: tuple[int, ...] = ()
    """Rows that hold text but are not data: titles, further header rows and the footer."""

    def describe(self) -> str:
        if self.sheet is not None:
            parts = [_("Read as {format}, sheet “{sheet}”").format(**vars(self))]
        else:
            parts = [_("Read as {encoding} text").format(encoding=self.encoding or self.format)]
        delimiters = {
            ",": _("separated by commas"),
            ";": _("separated by semicolons"),
            "\t": _("separated by tabs"),
            "|": _("separated by vertical bars"),
        }
        if self.delimiter:
            parts.append(delimiters[self.delimiter])
        parts.append(_("with decimal commas") if self.decimal == "," else _("with decimal points"))
        header = _("column names in row {row}") if self.header_rows else _("no column names")
        parts.append(header.format(row=self.header_row))
        if self.skipped_rows:
            rows = ", ".join(map(str, self.skipped_rows))
            parts.append(_("rows left out as not data: {rows}").format(rows=shorten(rows, 200)))
        return f"{', '.join(parts)}."
