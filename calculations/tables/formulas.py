"""Keep text in a CSV file from running as a formula when a spreadsheet opens it."""

import re

# Text that already has apostrophes before the sign gets one more, so guarding can be undone.
_RISKY = re.compile(r"[\t\r]|\s*'*[=+\-@＝＋－＠]")
_GUARDED = re.compile(rf"'(?:{_RISKY.pattern})")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(?:[.,][0-9]+)?(?:[eE][+-]?[0-9]+)?")


def guard_formula(text: str) -> str:
    return f"'{text}" if _RISKY.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def unguard_formula(text: str) -> str:
    return text[1:].strip() if _GUARDED.match(text) else text
