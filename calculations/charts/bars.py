from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calculations.charts import Chart
from calculations.language import format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def bar_chart(name: str, title: str, bars: Sequence[tuple[str, float]], measure: str) -> Chart:
    """Labelled horizontal bars, first at the top."""

    def draw(axes: Axes) -> None:
        labels = [label if len(label) <= 24 else f"{label[:23]}…" for label, _ in bars]
        drawn = axes.barh(range(len(bars)), [value for _, value in bars], height=0.6)
        axes.bar_label(drawn, [format_number(value, 3) for _, value in bars], padding=3)
        axes.set_yticks(range(len(bars)), labels)
        axes.set_ylim(len(bars) - 0.5, -0.5)
        axes.set_xlabel(measure)
        axes.margins(x=0.2)
        axes.grid(visible=False, axis="y")

    return Chart(name, title, draw, height=0.9 + 0.26 * len(bars))
