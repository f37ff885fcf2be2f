"""The two ways in which Relphi refuses a request."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class Problem(NamedTuple):
    """One fault in the input: a field's path or a table's cell, and what is wrong there."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """Bad input. The command line exits 2 and the API answers 400."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.problems = [Problem(place, cause)]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        error = cls("")
        error.problems = list(problems)
        return error

    def within(self, parent: str) -> Self:
        """The same problems, placed under the field that holds them."""
        return self.of(
            Problem(f"{parent}.{place}" if place else parent, cause)
            for place, cause in self.problems
        )

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class StateError(Exception):
    """A step that the object's state forbids. The API answers 409."""
