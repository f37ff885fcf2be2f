import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.documents import read_document
from calculations.errors import InputError
from calculations.tables import limits

TEXTS = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=5)
DOCUMENTS = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(-1e300, 1e300) | TEXTS,
    lambda parts: st.lists(parts, max_size=3) | st.dictionaries(TEXTS, parts, max_size=3),
    max_leaves=8,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
def test_any_usual_encoding_is_read(encoding):
    assert read_document('{"name": "złącze"}'.encode(encoding), "f") == {"name": "złącze"}


@given(DOCUMENTS, st.booleans())
def test_valid_json_is_read_unchanged(document, escapes):
    assert read_document(json.dumps(document, ensure_ascii=escapes).encode(), "f") == document


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"answers": {"km": NaN}}', "answers.km: must be a finite number"),
        ('{"a": [1, -Infinity]}', "a.1: must be a finite number"),
        ('{"a": 1e999}', "a: must be a finite number"),
        ('{"a": {"b": 1, "b": 2}}', "a.b: is given twice"),
        ('{"a": 1' + "0" * 5000 + "}", "a: has more than 300 digits"),
        (r'{"a": "\u0000"}', "a: holds a NUL or a broken character"),
        (r'{"a\ud800": 1}', "a�: holds a NUL or a broken character"),
        ('{\n"a": 1,5}', "line 2, column 8: JSON needs a decimal point, not a comma"),
        ("{'a': 1}", "line 1, column 2: JSON needs straight double quotation marks"),
        ("// hi\n{}", "line 1, column 1: JSON allows no comments"),
        ("[1", "line 1, column 3: the JSON ends too early; a closing bracket may be missing"),
        ("[1 2]", "line 1, column 4: the JSON is not valid at “2]”"),
        (" ", "the document is empty"),
    ],
    ids=lambda text: text[:24],
)
def test_a_refusal_names_the_place_and_the_cause(text, message):
    with pytest.raises(InputError) as refusal:
        read_document(text, "")

    assert str(refusal.value) == message


def test_the_file_is_named_too():
    with pytest.raises(InputError, match=r"f\.json, line 1, column \d: JSON allows no comma"):
        read_document(b"[1,]", "f.json")


@pytest.mark.parametrize("depth", [101, 100_000])
def test_nesting_stops_at_a_hundred_levels(depth):
    assert read_document("[" * 100 + "]" * 100, "f")
    with pytest.raises(InputError, match="limit of 100 levels"):
        read_document("[" * depth + "]" * depth, "f")


def test_size_is_limited():
    with pytest.raises(InputError, match="larger than the limit"):
        read_document(b" " * (limits.FILE_BYTES + 1), "f")
    with pytest.raises(InputError, match="more values than the limit"):
        read_document(b"[" + b"0," * limits.CELLS + b"0]", "f")
