"""Read JSON documents."""

import json
from typing import Any

from calculations.errors import InputError


def read_document(content: bytes | str, name: str) -> Any:
    try:
        return json.loads(content)
    except ValueError as error:
        raise InputError(str(error), name) from None
