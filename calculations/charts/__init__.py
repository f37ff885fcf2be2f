"""Charts as SVG. Matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Told apart by people with the common forms of colour blindness. The first is the pages' accent.
PALETTE = ("#0f5c6e", "#c2570c", "#6b4fa1", "#3f8f4f", "#b03a6b", "#8a7a12", "#3b82c4")
INK = "#1c2a30"
MUTED = "#5a6a71"
LINE = "#dde3e5"


@dataclass(frozen=True)
class Chart:
    """A picture that is ready to draw. The page shows the title, so the axes carry none."""

    name: str
    title: str
    draw: Callable[[Axes], None]
    height: float = 3.4  # inches

    def svg(self, *, narrow: bool = False) -> str:
        """`narrow` lays the chart out for a phone."""
        from calculations.charts.drawing import draw_svg

        return draw_svg(self, narrow=narrow)
