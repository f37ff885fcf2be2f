import math

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.tables import numbers
from calculations.tables.numbers import (
    AmbiguousNumber,
    means_dont_know,
    parse_typed_number,
    write_typed_number,
)


@pytest.fixture(params=["en", "pl"], scope="class")
def language(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numbers, "current_language", lambda: request.param)
        yield request.param


class TestInEachLanguage:
    def test_what_people_type_is_read(self, language):
        spellings = {
            1.2: ["1,2", "1.2", " +1.20 ", "1,2000"],
            1.1e-5: ["1.1e-5", "1,1E-05", "1,1·10^-5", "1.1 x 10^-5", "1,1·10⁻⁵", "1,100e-5"],
            1e-5: ["10^-5", "10⁻⁵", "1*10**(-5)", "1 × 10^−5", "0,000 01"],
            0.07: ["7%", "7 %", ",07", "0,070"],
            12500: ["12 500", "12\u202f500", "12'500", "12500."],
            12500.5: ["12,500.5", "12.500,5", "12 500,5"],
            1200000: ["1,200,000", "1.200.000"],
            1234.567: ["1234,567"],
            -3: ["−3", "–3", "- 3"],
            1000: ["10³", "10^3"],
        }
        for value, texts in spellings.items():
            assert [parse_typed_number(text) for text in texts] == [value] * len(texts)

    def test_a_comma_before_three_digits_is_never_guessed(self, language):
        with pytest.raises(AmbiguousNumber, match=r"or 1200\. Which do you mean") as refusal:
            parse_typed_number("1,200")

        assert refusal.value.readings == (1.2, 1200)

    def test_a_point_before_three_digits_is_doubtful_only_in_polish(self, language):
        if language == "pl":
            with pytest.raises(AmbiguousNumber):
                parse_typed_number("1.200")
        else:
            assert parse_typed_number("1.200") == 1.2

    @given(
        value=st.floats(allow_nan=False, allow_infinity=False)
        | st.integers(-999_999, 999_999).map(lambda thousandths: thousandths / 1000)
    )
    def test_a_written_number_parses_back_exactly(self, language, value):
        assert parse_typed_number(write_typed_number(value)) == value

    def test_a_number_is_written_in_the_local_way(self, language):
        written = [write_typed_number(value) for value in (12500, 1.125, 1.1e-5)]

        assert (
            written
            == {
                "en": ["12500", "1.125", "1.1e-5"],
                "pl": ["12500", "1,1250", "1,1e-5"],
            }[language]
        )


@given(st.decimals(-(10**9), 10**9, places=2), st.sampled_from(["en", "pl", "de", "de_CH", "sv"]))
def test_numbers_formatted_by_babel_are_read(value, locale):
    assert parse_typed_number(format_decimal(value, "#,##0.00", locale=locale)) == float(value)


@pytest.mark.parametrize(
    "text",
    ["", ".", "nan", "inf", "1e999", "1,2,3", "1 2", "2-3", "10-5", "210^3", "5 h"],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a finite number"):
        parse_typed_number(text)


def test_a_percentage_takes_the_scale_of_its_field():
    assert parse_typed_number("15,5%", percent_scale=1) == 15.5


@given(st.text("0123456789.,eE^x·-−⁻⁵% ", max_size=12))
def test_any_text_gives_a_finite_number_or_a_refusal(text):
    try:
        assert math.isfinite(parse_typed_number(text))
    except InputError:
        return


@pytest.mark.parametrize(
    "text",
    [
        *("don't know", "Don’t Know", "I do not know.", "dont_know", "DK", "?", "No opinion"),
        *("Nie wiem", "nie wiem / trudno powiedzieć", "99 = nie mam zdania"),
        "X – Don't know or recognise this item",
    ],
)
def test_dont_know_is_recognised(text):
    assert means_dont_know(text)


@pytest.mark.parametrize("text", ["", "5", "NA", "no", "I don't know why it fails", "wiem"])
def test_other_text_is_an_answer(text):
    assert not means_dont_know(text)
