import pytest

from calculations.kinds.fit import KIND


def sheets_of(times):
    result = KIND.calculate(KIND.inputs.parse({"times": times}))
    return {sheet.title: sheet.rows for sheet in KIND.sheets(result)}


def test_the_laws_share_one_table_of_estimates():
    estimates = {
        (law, name): value for law, name, value, *_ in sheets_of([10, 20, 30])["Estimates"]
    }
    assert estimates["Weibull", "Shape"] == pytest.approx(2.73857, abs=1e-5)
    assert estimates["Exponential", "Mean life"] == pytest.approx(20)


def test_a_law_without_an_estimate_has_its_reason_and_no_rows():
    sheets = sheets_of([5, 5, 5])
    assert [row[0] for row in sheets["Ranking"]] == ["Exponential"]
    assert [label for label, _ in sheets["Summary"] if "Weibull" in label] == [
        "Fit: Why no Weibull"
    ]
    assert "Estimates" not in sheets_of(["100+"])
