import json

import pytest
from pytest import approx

from calculations.kinds import KINDS
from calculations.models import Calculation
from tests.pages import fields_of, submit

QUICK = "/forecast/"
ONE_EXPERT = {
    "km-M1": "1,2",
    **{f"share-E1-{n}": share for n, share in enumerate(["50%", "0.3", "0,15", ".05"])},
    **{f"gain-E1-{n}": gain for n, gain in enumerate(["10", "3", "4", "2"])},
}


@pytest.mark.parametrize(
    ("fields", "key", "value"),
    [
        ({"indicator": "a0", "failure_rate": "11000 FIT"}, "a0", 1.1e-5 * 0.2125 / 1.2),
        ({"indicator": "mtbf", "mtbf": "900"}, "mtbf", 900 * 1.2 * 6.6),
        ({"indicator": "lambda_d", "element_rate": "3.526e-6"}, "lambda_d", 3.526e-6 * 0.2125),
        (
            {"indicator": "lambda_d", "element_rate": "3.526e-6", "k-E2": "6"},
            "lambda_d",
            5.876667e-7,
        ),
    ],
)
def test_the_quick_forecast_gives_the_worked_values(signed_in, fields, key, value):
    exported = submit(signed_in, QUICK, ONE_EXPERT | fields, step="json")
    assert json.loads(exported.content)["result"][key] == approx(value)


@pytest.mark.parametrize("indicator", ["a0", "mtbf", "lambda_d"])
@pytest.mark.parametrize("groups", [1, 20])
def test_random_values_are_valid_and_labelled(signed_in, indicator, groups):
    filled = submit(
        signed_in,
        QUICK,
        {"km-M1": "1.25"},
        indicator=indicator,
        groups=groups,
        modules=11,
        step="random",
    )
    page = signed_in.post(QUICK, fields_of(filled) | {"step": "calculate"})
    assert getattr(page.context["result"], indicator) > 0
    assert sum(page.context["result"].module_weights.weights) == approx(11)
    assert "made up at random" in page.text
    assert fields_of(page).get("km-M1", "1.25") == "1.25"


@pytest.mark.parametrize(
    ("box", "text", "cause"),
    [
        ("km-M1", "3", "above the highest"),
        ("share-E1-0", "0.4", "sum to 0.9"),
        ("gain-E1-1", "", "required"),
        ("km-M1", "1,200", "Which do you mean"),
    ],
)
def test_a_bad_box_is_marked_and_kept(signed_in, box, text, cause):
    page = submit(signed_in, QUICK, ONE_EXPERT | {box: text}, failure_rate="1e-5", step="calculate")
    assert cause in page.context["form"].errors[box][0]
    assert (page.context["result"], fields_of(page)[box]) == (None, text)


@pytest.mark.parametrize("kind", KINDS.names())
def test_every_kind_has_a_working_page(signed_in, work_off, kind):
    submit(signed_in, f"/calculations/new/{kind}/")
    work_off()
    first = Calculation.objects.get()
    assert "Summary" in signed_in.get(f"/calculations/{first.pk}/").text
    for chart in first.charts[:1]:
        assert b"<svg" in signed_in.get(f"/calculations/{first.pk}/charts/{chart.name}.svg").content
    submit(signed_in, f"/calculations/new/{kind}/?like={first.pk}")
    assert [each.inputs for each in Calculation.objects.all()] == [first.inputs] * 2


def test_a_pasted_table_with_a_setting(signed_in, work_off):
    table = "item\tAnn\tBo\nx\t1\t1\ny\t2\t3\nz\t3\t2\n"
    submit(signed_in, "/calculations/new/concordance/", {"input-raters": "columns"}, document=table)
    work_off()
    assert Calculation.objects.get().result["w"] == 0.75
    refused = submit(
        signed_in, "/calculations/new/concordance/", document=table.replace("3", "many")
    )
    assert "row 3, column “Bo”" in refused.text
