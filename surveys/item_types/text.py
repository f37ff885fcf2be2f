from __future__ import annotations

from typing import TYPE_CHECKING, Any

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from surveys.item_types.base import ItemType
from surveys.limits import LONGEST_TEXT

if TYPE_CHECKING:
    from surveys.models import Wording


class Text(ItemType):
    label = N_("Free text")

    def clean(self, wording: Wording, value: Any) -> str | None:
        return clean_words(value) or None


def clean_words(words: Any) -> str:
    if not isinstance(words, str):
        raise InputError(_("must be text"))
    if len(words) > LONGEST_TEXT:
        raise InputError(_("may have at most {most} characters").format(most=LONGEST_TEXT))
    # PostgreSQL cannot store NUL, and a stray one is no reason to lose a comment.
    return words.replace("\0", "").replace("\r\n", "\n").strip()
