"""One question on the form: what is shown in its boxes, and what becomes of what is typed."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from calculations.errors import InputError
from calculations.tables.numbers import AmbiguousNumber, parse_typed_number, write_typed_number
from surveys.feedback import Feedback
from surveys.item_types.text import clean_words
from surveys.models import Answer, Wording


class Content(NamedTuple):
    value: Any = None
    dont_know: bool = False
    comment: str = ""

    @classmethod
    def of(cls, answer: Answer | None) -> "Content":
        return cls(answer.value, answer.dont_know, answer.comment) if answer else cls()

    @property
    def is_given(self) -> bool:
        return self.value is not None or self.dont_know

    @property
    def fingerprint(self) -> str:
        # Through floats, as PostgreSQL gives 1e16 back as an integer and -0 as 0.
        plain = json.loads(json.dumps(self), parse_int=float, parse_float=lambda n: float(n) + 0)
        return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:16]


class Box(NamedTuple):
    name: str
    part: str
    text: str


@dataclass
class Entry:
    question: Wording
    stored: Content
    feedback: Feedback | None = None
    texts: list[str] = field(default_factory=list)
    dont_know: bool = False
    comment: str = ""
    seen: str = ""
    """The fingerprint of the stored answer that the page last showed."""
    error: str = ""
    readings: list[tuple[str, str]] = field(default_factory=list)
    """For an ambiguous number: the value of the button for each meaning, and its label."""
    is_in_conflict: bool = False

    def __post_init__(self) -> None:
        self.show(self.stored)
        self.seen = self.stored.fingerprint

    @property
    def key(self) -> str:
        return self.question.key

    @property
    def boxes(self) -> list[Box]:
        parts = zip(self.question.item_type.parts(self.question), self.texts, strict=True)
        return [Box(f"{self.key}.{index}", *pair) for index, pair in enumerate(parts)]

    @property
    def is_refused(self) -> bool:
        return bool(self.error or self.is_in_conflict)

    @property
    def is_unfinished(self) -> bool:
        """A range takes thought, and a pause between its boxes is no mistake."""
        return self.question.item_type.is_range and not all(self.texts)

    @property
    def last_answer(self) -> Content | None:
        """The panelist's answer in the round before, if it still fits the question."""
        own = self.feedback and self.feedback.own
        if not (self.feedback and own and self.feedback.is_comparable):
            return None
        if own.value is None:
            return Content(dont_know=True) if own.dont_know else None
        try:
            return Content(self.question.item_type.clean(self.question, own.value))
        except InputError:
            return None

    def show(self, content: Content) -> None:
        self.texts = self.question.item_type.write(self.question, content.value)
        self.dont_know, self.comment = content.dont_know, content.comment

    def take(self, form: Mapping[str, str], *, was_edited: bool) -> Content | None:
        """Read a submitted form. Returns what should be stored, if anything should."""
        self.texts = [form.get(box.name, "").strip() for box in self.boxes]
        self.dont_know = f"{self.key}.unknown" in form
        self.comment = form.get(f"{self.key}.comment", "")
        self.seen = form.get(f"{self.key}.seen", "")
        # Without JavaScript, the box stays ticked when someone types an answer after all.
        if self.dont_know and self.stored.dont_know and any(self.texts):
            self.dont_know = False
        self._press(form.get("button", ""))

        typed = self._read()
        if typed.fingerprint != self.stored.fingerprint and self.seen != self.stored.fingerprint:
            # Another tab or device has saved since this page was loaded.
            if was_edited or self.error or typed.fingerprint != self.seen:
                self.is_in_conflict = True
                return None
            typed = self.stored
            self.show(typed)
        self.seen = self.stored.fingerprint
        return None if typed.fingerprint == self.stored.fingerprint else typed

    def mark_stored(self, content: Content) -> None:
        self.stored, self.seen = content, content.fingerprint

    def _press(self, button: str) -> None:
        """A button's value is `key action`, with a box and a number for `mean`."""
        key, action, box, number = (*button.split(" ", 3), "", "", "")[:4]
        if key != self.key:
            return
        if action == "keep" and (last := self.last_answer):
            self.show(last._replace(comment=self.comment))
        elif action == "clear":
            self.show(Content(comment=self.comment))
        elif action == "mean":
            self.texts = [number if each.name == box else each.text for each in self.boxes]
        elif action in ("mine", "theirs"):
            self.seen = self.stored.fingerprint
            if action == "theirs":
                self.show(self.stored)

    def _read(self) -> Content:
        """A bad value leaves the stored one as it is, and does not hold up the comment."""
        content, item_type = self.stored, self.question.item_type
        texts = {box.part: box.text for box in self.boxes if box.text}
        try:
            content = content._replace(comment=clean_words(self.comment))
            if self.dont_know or not texts:
                return content._replace(value=None, dont_know=self.dont_know)
            value = item_type.read(self.question, texts, self._read_number)
            return content._replace(value=item_type.clean(self.question, value), dont_know=False)
        except InputError as error:
            self.error = str(error)
            return content

    def _read_number(self, text: str) -> float:
        try:
            return parse_typed_number(text)
        except AmbiguousNumber as error:
            box = next(box for box in self.boxes if text in box.text)
            # Whatever stood around the number, such as FIT, must survive the choice.
            meanings = [box.text.replace(text, write_typed_number(n)) for n in error.readings]
            self.readings = [(f"{self.key} mean {box.name} {each}", each) for each in meanings]
            raise
