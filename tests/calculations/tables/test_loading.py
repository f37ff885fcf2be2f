import pytest

from calculations.errors import InputError
from calculations.kinds import KINDS
from calculations.tables.loading import load_inputs, parse_settings

DOCUMENT = '{"mechanics": [1, 2], "reference": {"mtbf": 1, "failure_rate": 2}}'


def test_settings_are_read_as_json_numbers_or_text():
    assignments = ["a=7", "b=0,95", "c=[1,2]", "d=x=y", "e=null", 'f="7"', "g=15%", "sheet=1.10"]

    assert list(parse_settings(assignments).values()) == [
        *(7, 0.95, [1, 2], "x=y", None, "7", "15%", "1.10")
    ]


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("draws", "not of the form NAME=VALUE"),
        ("a..b=1", "not of the form NAME=VALUE"),
        ("mtbf=1,200", "mtbf: “1,200” could be 1.2 or 1200"),
        ("gains=[1,", "gains, line 1, column 4"),
        ("mechanics.2=1", "mechanics.2: the list has no entry “2”"),
        ("reference.mtbf.x=1", "a single value has no part “x”"),
    ],
)
def test_a_bad_setting_is_refused(assignment, message):
    with pytest.raises(InputError, match=message):
        load_inputs(KINDS["forecast"], DOCUMENT.encode(), "f", parse_settings([assignment]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_reach_into_a_document(encoding):
    settings = {"reference.mtbf": 900, "mechanics.1": 3, "new.part": 4}

    assert load_inputs(KINDS["forecast"], DOCUMENT.encode(encoding), "f.txt", settings) == {
        "mechanics": [1, 3],
        "reference": {"mtbf": 900, "failure_rate": 2},
        "new": {"part": 4},
    }


def test_settings_alone_make_a_document():
    assert load_inputs(KINDS["forecast"], None, "", {"a.b": 1}) == {"a": {"b": 1}}


def test_table_options_go_to_the_reader_and_the_rest_to_the_kind():
    settings = {"decimal": "point", "draws": 9}

    document = load_inputs(KINDS["concordance"], b"expert;a;b\nA;1,200;2", "f", settings)

    assert (document["ratings"], document["draws"]) == ([[1200, 2]], 9)
    assert "decimal" not in document


def test_a_document_must_be_an_object():
    with pytest.raises(InputError, match=r"f\.json: must be an object"):
        load_inputs(KINDS["forecast"], b"[1]", "f.json", {})
