"""The house style of the charts, and their way to SVG."""

import io
import math
import threading
import warnings
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter, ScalarFormatter

from calculations.charts import INK, LINE, MUTED, PALETTE, Chart
from calculations.language import format_number

STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": LINE,
    "axes.grid": True,
    "axes.labelcolor": MUTED,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9.5,
    "grid.color": LINE,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "svg.hashsalt": "relphi",
    "text.color": INK,
    "text.parse_math": False,  # labels are users' text, and "$" is only a dollar
    "xtick.color": LINE,
    "xtick.labelcolor": MUTED,
    "ytick.color": LINE,
    "ytick.labelcolor": MUTED,
}

# Matplotlib's style is global, and the web server has threads.
_drawing = threading.Lock()


def draw_svg(chart: Chart, *, narrow: bool) -> str:
    with _drawing, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(3.8 if narrow else 7.6, chart.height), layout="constrained")
        chart.draw(figure.add_subplot())
        for axes in figure.axes:
            _localise_ticks(axes)
        svg = io.StringIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _localise_ticks(axes: Axes) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter):
            # Linear ticks carry rounding noise, which would turn 0 into 10⁻¹⁷.
            noise = (
                0 if axis.get_scale() == "log" else math.hypot(*axis.get_view_interval()) * 1e-12
            )
            axis.set_major_formatter(
                FuncFormatter(lambda x, _, noise=noise: format_number(x * (abs(x) > noise), 6))
            )
            axis.set_minor_formatter(NullFormatter())
