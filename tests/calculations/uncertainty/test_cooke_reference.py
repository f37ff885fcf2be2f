"""Eight studies of the TU Delft data base, against ANDURYL's scores and EXCALIBUR's."""

import json

import pytest
from pytest import approx

from calculations.kinds.cooke import KIND
from config.commands.output import read_inputs

CASES = [
    "atcep_error",
    "effusiveerupt",
    "erupt_forecast_factors",
    "hemophilia",
    "liander",
    "phac_2009_final",
    "san_diego",
    "tobacco",
]


def solve(path):
    inputs = read_inputs(KIND, path, ["leave_out_experts=false", "leave_out_seeds=0"])
    return KIND.calculate(inputs).to_document()


def scores(entries):
    return [each[score] for each in entries.values() for score in ("calibration", "information")]


@pytest.mark.parametrize("case", CASES)
def test_scores_match_anduryl_and_the_published_ones(reference, case):
    expected = json.loads((reference / "expert-weights/expected.json").read_text())[case]
    found = solve(reference / f"expert-weights/{case}.csv")
    assert list(found["experts"]) == list(expected["experts"])
    assert scores(found["experts"]) == approx(scores(expected["experts"]), abs=1e-6)
    for source, tolerance in (("pools", 1e-6), ("published", 0.006)):
        pools = expected.get(source, {})
        ours = {name: found["pools"][name] for name in pools}
        assert scores(ours) == approx(scores(pools), abs=tolerance)
    for name, pool in expected["pools"].items():
        for item, quantiles in pool.get("quantiles", {}).items():
            assert found["pools"][name]["quantiles"][item] == approx(quantiles, rel=1e-6)


@pytest.mark.parametrize("case", ["atcep_error", "phac_2009_final"])
def test_excalibur_files_score_like_their_twins(reference, case):
    dtt, csv = (solve(reference / f"expert-weights/{case}.{suffix}") for suffix in ("dtt", "csv"))
    for part in ("experts", "pools"):
        assert scores(dtt[part]) == approx(scores(csv[part]), rel=1e-9)
