import pytest

from calculations.errors import InputError
from calculations.kinds import KINDS
from calculations.tables.loading import load_inputs


def read(kind, rows, **settings):
    content = rows.replace(" / ", "\n").encode()
    return KINDS[kind].inputs.parse(load_inputs(KINDS[kind], content, "lives.csv", settings))


def list_units(inputs):
    data = inputs.to_observations()
    rows = zip(data.lower, data.upper, data.counts, strict=True)
    return sorted((lower, upper) for lower, upper, count in rows for _ in range(int(count)))


@pytest.mark.parametrize(
    ("rows", "settings"),
    [
        ("lower,upper,count / 1.5,1.5,1 / 50,,2", {}),
        ("Lower,Upper / 1.5,1.5 / 50,inf / 50,NA", {}),
        ("time / 50+ / 1.5 / 50 +", {}),
        ("1.5 / >50 / 50+", {"header_rows": 0}),
        ("Czas;Liczba / 1,5;1 / 50+;2", {}),
        ("id,run-out / A,1.5 / B,50+ / C,50+", {}),
        ("time,site / 1.5,north / 50+,south / 50+,north", {}),
        ("time,failed / 1.5,1 / 50,0 / 50,0", {}),
        ("time,Censored? / 1.5,0 / 50,1 / 50,TRUE", {}),
        ("time,status / 1.5,1 / 50,0 / 50,0", {"one_means": "failed"}),
        ("time,status / 1.5,0 / 50,1 / 50,1", {"one_means": "censored"}),
        ("time,state,qty / 1.5,F,1 / 50,S,1 / 50,C,1", {}),
        ("time,status / 1.5,Failed / 50+,running / 50,suspended", {}),
        ("time,failed,censored / 0,0,0 / 1.5,1, / 50,0,2", {}),
        ("time,outcome / 1.5,F / 50,S / 50,S", {"status_column": "outcome"}),
        ("time,lot / 1.5,7 / 50+,8 / 50+,9", {"status_column": "none", "count_column": "none"}),
        ("time,failures / 1.5,1 / 50+,2", {"count_column": "failures"}),
    ],
)
def test_every_layout_gives_the_same_units(rows, settings):
    running = (50, float("inf"))
    assert list_units(read("fit", rows, **settings)) == [(1.5, 1.5), running, running]


@pytest.mark.parametrize("rows", ["time / <5 / 7", "lower,upper / ,5 / 7,7"])
def test_a_unit_found_failed(rows):
    assert list_units(read("fit", rows)) == [(0, 5), (7, 7)]


@pytest.mark.parametrize(
    ("header", "unit"),
    [("time", "hour"), ("Months", "month"), ("age [d]", "day"), ("life in cycles", "cycle")],
)
def test_the_header_gives_the_time_unit_unless_it_is_set(header, unit):
    assert read("fit", f"{header} / 1 / 2").time_unit == unit
    assert read("fit", f"{header} / 1 / 2", time_unit="shift").time_unit == "shift"


@pytest.mark.parametrize(
    ("rows", "place", "cause"),
    [
        ("time / 10 / -5 / 20", "row 3, column “time”", "negative"),
        ("time / 10 / 0", "row 3, column “time”", "time 0"),
        ("time / 10 / 50 (running)", "row 3, column “time”", "not a finite number"),
        ("time,count / ,2 / 5,1", "row 2, column “time”", "number is needed"),
        ("time,count / 4,2 / 5,1.5", "row 3, column “count”", "whole number"),
        ("time,count / 4,2 / 5,-1", "row 3, column “count”", "whole number"),
        ("lower,upper / 5,4", "row 2, column “upper”", "ends before"),
        ("lower,upper,count / 1,2,1 / ,,3", "row 3, column “lower”", "number is needed"),
        ("time,status / 5,1 / 6,0", "row 1", "one_means"),
        ("time,status / 5,1 / 6,1", "row 1", "one_means"),
        ("time,note / 5,cracked / 6,still running", "row 1", "status_column"),
        ("time,delta / 5,1 / 6,0", "row 1", "status_column"),
        ("time,failed,pieces / 5,1,4 / 6,0,9", "row 1", "count_column"),
        ("lower,upper,failed / 5,5,yes / 6,6,no", "row 1", "status_column"),
        ("time,failed / 5,1 / 6,2", "row 3, column “failed”", "not a status"),
        ("time,failed / 5,1 / 6,", "row 3, column “failed”", "not a status"),
        ("time,failed / 5,1 / 6+,1", "row 3, column “time”", "contradicts"),
        ("time,failed,censored / 5,1,0 / 0,0,1 / 0,1,0", "row 4, column “time”", "time 0"),
        ("50+ / 80+ / 100", "row 1", "not the name of a column"),
    ],
)
def test_a_bad_fit_table_is_named_by_file_row_and_column(rows, place, cause):
    with pytest.raises(InputError) as refusal:
        read("fit", rows)
    (problem,) = refusal.value.problems
    assert problem.place == f"lives.csv, {place}"
    assert cause in problem.cause


def test_a_setting_may_not_contradict_the_header():
    with pytest.raises(InputError, match="one_means: contradicts"):
        read("fit", "time,failed / 5,1 / 6,0", one_means="censored")


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        ("plc / 3 / 0", {}, {"withdrawals": None, "time_unit": "period"}),
        ("Month,Failures / Jan,3 / Feb,0", {}, {"periods": ["Jan", "Feb"], "time_unit": "month"}),
        ("hours,count / 100,3 / 200,0", {}, {"periods": ["100", "200"], "time_unit": "period"}),
        ("period,failed,withdrawn / 1,3, / 2,0,4", {}, {"withdrawals": [0, 4]}),
        ("month,plc,sensor / 1,9,3 / 2,9,0", {"count_column": "sensor"}, {"withdrawals": None}),
        ("month,plc,sensor / 1,9,3 / 2,9,0 / 3,9,", {"count_column": "sensor"}, {}),
    ],
)
def test_life_table_layouts(rows, settings, expected):
    inputs = read("life-table", rows, **settings)
    assert inputs.counts == [3, 0]
    assert inputs.model_dump(include=set(expected)) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("month,failures / 1,3 / 2,-1", "lives.csv, row 3, column “failures”: a count"),
        ("month,failures / 1,3 / 2, / 3,1", "row 3, column “failures”: a number is needed"),
        ("month,failures / 1,3 / 2,1 / 4,1", "row 4, column “month”: periods must rise"),
        ("month,failures / 2,3 / 1,1", "row 3, column “month”: periods must rise"),
        ("month,plc,sensor / 1,9,3 / 2,9,0", "set count_column"),
        ("month,failures,lost / 1,9,3 / 2,9,0", "“lost” is not understood"),
        ("month,failures", "no rows"),
    ],
)
def test_a_bad_life_table_is_named(rows, message):
    with pytest.raises(InputError, match=message):
        read("life-table", rows)
