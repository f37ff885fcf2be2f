import pytest
from django.utils import translation

from calculations.language import format_number


@pytest.mark.parametrize(
    ("number", "english", "polish"),
    [
        (0.41987952, "0.4199", "0,4199"),
        (1.825694e-6, "1.826·10⁻⁶", "1,826·10⁻⁶"),
        (6993.0, "6993", "6993"),
        (9999.7, "10,000", "10\N{NO-BREAK SPACE}000"),
        (268380.2, "268,380", "268\N{NO-BREAK SPACE}380"),
        (0.9999937, "0.9999937", "0,9999937"),
        (-0.0, "0", "0"),
        (None, "–", "–"),
    ],
)
def test_numbers_are_shown_in_the_readers_format(number, english, polish):
    for language, shown in (("en", english), ("pl", polish)):
        with translation.override(language):
            assert format_number(number) == shown
