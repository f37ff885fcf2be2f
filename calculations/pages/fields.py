"""Form fields that take numbers and lists as people type them."""

from typing import Any

from django import forms

from calculations.errors import InputError
from calculations.rates import read_rate
from calculations.tables.numbers import parse_typed_number, write_typed_number


def text_area(rows: int = 3, **attributes: Any) -> forms.Textarea:
    return forms.Textarea({"rows": rows, **attributes})


def wide_input(**attributes: Any) -> forms.TextInput:
    return forms.TextInput({"data-wide": True, **attributes})


class NumberField(forms.CharField):
    def read(self, text: str) -> float:
        return parse_typed_number(text)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return self.read(text) if text else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return write_typed_number(value) if isinstance(value, int | float) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (self.prepare_value(initial) or "") != (data or "").strip()


class RateField(NumberField):
    """Per hour, unless FIT or /year follows the number."""

    def read(self, text: str) -> float:
        return read_rate(text, parse_typed_number)


class LinesField(forms.CharField):
    """A list, with an entry on each line."""

    def __init__(self, *, rows: int = 4, **options: Any) -> None:
        super().__init__(widget=text_area(rows), **options)

    def to_python(self, value: Any) -> Any:
        lines = (super().to_python(value) or "").splitlines()
        return [line.strip() for line in lines if line.strip()]

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value
