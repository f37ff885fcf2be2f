"""The geometry of the small pictures of a panel's answers. Positions are percentages.

They are drawn inline, since a page may have hundreds, and Matplotlib takes 0.1 s for each.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from calculations.language import format_number
from calculations.methods.consensus import Statistics
from calculations.templatetags.figures import percent
from surveys.item_types.base import Range, Summary
from surveys.models import Wording

Shape = dict[str, Any]
COLUMN_HEIGHT = 40
MOST_RANGES = 40
LABEL_MARGIN = 0.18  # as in range.js


class Axis(NamedTuple):
    low: float
    high: float
    is_log: bool = False
    write: Callable[[float], str] = format_number

    def fraction(self, value: float) -> float:
        low, high, value = (math.log(x) if self.is_log else x for x in (self.low, self.high, value))
        return 0.5 if high == low else min(1, max(0, (value - low) / (high - low)))

    def at(self, value: float) -> str:
        return _percentage(self.fraction(value))

    def between(self, start: float, end: float) -> str:
        return _percentage(self.fraction(end) - self.fraction(start))

    @property
    def ends(self) -> list[str]:
        return [self.write(self.low), self.write(self.high)]


def _percentage(fraction: float) -> str:
    return f"{100 * fraction:.2f}%"


def axis_for(question: Wording, spreads: Sequence[Statistics]) -> Axis:
    if question.type == "ranking":
        return Axis(1, len(question.options))
    if question.type == "shares":
        return Axis(0, 1, write=percent)
    if question.type == "rating":
        return Axis(question.minimum or 0, question.maximum or 0)
    low, high = min(each.minimum for each in spreads), max(each.maximum for each in spreads)
    return Axis(low, high, is_log=question.item_type.log_scale)


def strip(label: str, spread: Statistics, axis: Axis, own: float | None = None) -> Shape:
    """The range as a line, the middle half as a box, and the median as a stroke."""
    places = {
        name: axis.at(getattr(spread, name)) for name in ("minimum", "q1", "median", "maximum")
    }
    return places | {
        "label": label,
        "width": axis.between(spread.q1, spread.q3),
        "own": None if own is None else axis.at(own),
        "figure": axis.write(spread.median),
    }


def strips(question: Wording, spreads: Sequence[tuple[str, Statistics]]) -> Shape:
    """Several rounds or groups on one axis."""
    axis = axis_for(question, [spread for _label, spread in spreads])
    return {"form": "strips", "axis": axis, "strips": [strip(*each, axis) for each in spreads]}


def ranges(question: Wording, everyone: list[Range], pooled: Range, own: Any) -> Shape:
    """A line for each panelist, and the pooled range as a box beneath them."""
    low, high = min(each.low for each in everyone), max(each.high for each in everyone)
    axis = Axis(low, high, is_log=question.item_type.log_scale)
    mine = next((index for index, each in enumerate(everyone) if dict(each) == own), None)
    step = math.ceil(len(everyone) / MOST_RANGES)
    shown = [index for index in range(len(everyone)) if index % step == 0 or index == mine]
    pitch = 13 if len(shown) <= 12 else 7

    def row(found: Range, y: int) -> Shape:
        places = {name: axis.at(value) for name, value in found}
        return places | {"width": axis.between(found.low, found.high), "y": y}

    return {
        "form": "ranges",
        "axis": axis,
        "rows": [
            row(everyone[index], 6 + pitch * n) | {"is_own": index == mine}
            for n, index in enumerate(shown)
        ],
        "pooled": row(pooled, 14 + pitch * len(shown)),
        "dot": 4 if pitch > 10 else 3,
        "height": 26 + pitch * len(shown),
        "left_out": len(everyone) - len(shown),
    }


def own_range(question: Wording, value: dict[str, float] | None) -> Shape | None:
    """Within the item's limits where it has both, and otherwise on an axis of its own."""
    if value is None:
        return None
    low, high = question.minimum, question.maximum
    if low is None or high is None:
        low, high = value["low"], value["high"]
    axis = Axis(low, high, is_log=question.item_type.log_scale)
    places = {p: LABEL_MARGIN + (1 - 2 * LABEL_MARGIN) * axis.fraction(x) for p, x in value.items()}
    return {part: _percentage(place) for part, place in places.items()} | {
        "width": _percentage(places["high"] - places["low"]),
        "figures": {part: format_number(number) for part, number in value.items()},
    }


def distribution(question: Wording, summary: Summary, own: Any = None) -> Shape | None:
    if summary.pooled:
        return ranges(question, summary.ranges, summary.pooled, own)
    if summary.options:
        axis = axis_for(question, summary.options)
        options = summary.options
        if question.type == "ranking":
            options = sorted(options, key=lambda each: (each.median, each.mean))
        lines = [strip(each.option, each, axis, own and own[each.option]) for each in options]
        return {"form": "strips", "axis": axis, "strips": lines}
    if question.type == "choice":
        bars = [
            {"bin": each, "width": _percentage(each.share), "is_own": each.label == own}
            for each in summary.distribution
        ]
        return {"form": "bars", "bars": bars}
    if summary.statistics is None:
        return None
    tallest, step = max(each.count for each in summary.distribution), 1 / len(summary.distribution)
    gap = 0.005 if len(summary.distribution) > 1 else 0.45
    columns = [
        {
            "bin": each,
            "x": _percentage(index * step + gap),
            "middle": _percentage((index + 0.5) * step),
            "width": _percentage(step - 2 * gap),
            "height": round(COLUMN_HEIGHT * each.count / tallest),
            "y": -round(COLUMN_HEIGHT * each.count / tallest),
            "is_own": question.type == "rating" and each.label == str(own),
        }
        for index, each in enumerate(summary.distribution)
    ]
    if question.type == "rating":
        return {"form": "columns", "columns": columns}
    axis = axis_for(question, [summary.statistics])
    return {
        "form": "columns",
        "columns": columns,
        "axis": axis,
        "strip": strip("", summary.statistics, axis, own),
    }
