from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from calculations import language
from calculations.schema import Note, Result
from calculations.tables.sheets import Sheet, TableTitle, result_sheets


class Interval(Result):
    low: float
    high: float


class Item(Result):
    key: str
    interval: Interval | None = None
    reason: str | None = None
    counts: dict[str, int] = {}


def lay_out(**fields):
    model = create_model("Any", __base__=Result, **dict.fromkeys(fields, (Any, ...)))
    return {sheet.title: [sheet.header, *sheet.rows] for sheet in result_sheets(model(**fields))}


def test_single_figures_and_nested_ones_make_the_summary():
    assert lay_out(w=0.5, p=None, reason=None, mean_life=Interval(low=1, high=2), notes=[]) == {
        "Summary": [
            ["Figure", "Value"],
            ["W", 0.5],
            ["P", None],
            ["Mean life: Low", 1],
            ["Mean life: High", 2],
        ]
    }


def test_parallel_lists_stand_side_by_side_with_labels_first():
    assert lay_out(weights=[2, 0], modules=["a", "b"], draws=[7, 8, 9]) == {
        "Modules": [["Modules", "Weights"], ["a", 2], ["b", 0]],
        "Draws": [["No.", "Draws"], [1, 7], [2, 8], [3, 9]],
    }


def test_lists_that_agree_in_length_by_chance_stay_apart():
    sheets = lay_out(items=["a"], ranks=[1], raters=["x"], fits=[0.5], notes=[Note.of("{n}", n=3)])

    assert sheets == {
        "Items": [["Items", "Ranks"], ["a", 1]],
        "Raters": [["Raters", "Fits"], ["x", 0.5]],
        "Notes": [["Notes"], ["3"]],
    }


def test_models_make_a_table_and_their_own_lists_another():
    items = [
        Item(key="a", reason="none"),
        Item(key="b", interval={"low": 1, "high": 2}, counts={"x": 3}),
    ]

    assert lay_out(items=items) == {
        "Items": [
            ["Key", "Reason", "Interval: Low", "Interval: High"],
            ["a", "none", None, None],
            ["b", None, 1, 2],
        ],
        "Items: Counts": [["Key", "Name", "Counts"], ["b", "x", 3]],
    }


def test_dictionaries_and_matrices_make_tables():
    assert lay_out(groups={"g": Interval(low=1, high=2)}, matrix=[[1, 0], [3, 4]]) == {
        "Groups": [["Name", "Low", "High"], ["g", 1, 2]],
        "Matrix": [["No.", "1", "2"], [1, 1, 0], [2, 3, 4]],
    }


def test_our_words_are_translated_and_users_words_are_not(monkeypatch):
    class Verdict(Result):
        label: str = Field(title="Item")
        verdict: Literal["accepted"] | None = Field(title="Item")
        reason: str

    monkeypatch.setattr(language, "_translate", str.upper)

    assert result_sheets(Verdict(label="fan", verdict="accepted", reason="few")) == [
        Sheet(
            "SUMMARY",
            ["FIGURE", "VALUE"],
            [["ITEM", "fan"], ["ITEM", "ACCEPTED"], ["REASON", "FEW"]],
        )
    ]


def test_parallel_lists_take_a_stated_title_and_an_absent_part_takes_no_row():
    class Curve(Result):
        mean: float | None = None
        interval: Interval | None = None
        time: Annotated[list[float], TableTitle("By time")] = [1.5]
        share: list[float] = [0.9]

    assert result_sheets(Curve()) == [
        Sheet("Summary", ["Figure", "Value"], [["Mean", None]]),
        Sheet("By time", ["Time", "Share"], [[1.5, 0.9]]),
    ]


def test_rows_that_share_a_name_are_numbered_for_the_tables_that_hang_from_them():
    assert lay_out(items=[Item(key="a", counts={"x": n}) for n in (3, 4)]) == {
        "Items": [["No.", "Key"], [1, "a"], [2, "a"]],
        "Items: Counts": [["No.", "Name", "Counts"], [1, "x", 3], [2, "x", 4]],
    }
