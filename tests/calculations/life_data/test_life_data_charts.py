import json

import numpy as np
import pytest
from matplotlib.figure import Figure

from calculations.kinds import KINDS
from calculations.tables.sheets import result_sheets

pytestmark = pytest.mark.filterwarnings("error")


def stored(kind, **document):
    """The result as it comes back from a database that does not keep the order of keys."""
    declared = KINDS[kind]
    result = declared.calculate(declared.inputs.parse(document))
    text = json.dumps(result.to_document(), sort_keys=True, allow_nan=False)
    restored = declared.result.model_validate_json(text)
    assert result_sheets(restored) == result_sheets(result)
    return restored


@pytest.mark.parametrize(
    ("kind", "document", "count"),
    [
        ("fit", {"times": [5, 5, 5]}, 2),
        ("fit", {"times": ["100+"]}, 0),
        ("fit", {"lower": [1], "upper": [2]}, 1),
        ("fit", {"times": [1e-9, 3e-9, "<2e-9", "4e-9+"]}, 2),
        ("life-table", {"counts": [1, 0], "withdrawals": [2, 0], "periods": ["$a$", "<b>"]}, 4),
    ],
)
def test_odd_results_draw(kind, document, count):
    charts = KINDS[kind].charts(stored(kind, **document))
    assert ["<svg" in chart.svg(narrow=True) for chart in charts] == [True] * count


def test_on_weibull_paper_the_law_is_a_line_through_its_own_quantiles():
    shares = (np.arange(50) + 0.5) / 50
    result = stored("fit", times=(100 * (-np.log(1 - shares)) ** (1 / 3)).tolist())
    axes = Figure().add_subplot()
    KINDS["fit"].charts(result)[1].draw(axes)
    lines = {line.get_label(): line.get_data() for line in axes.lines}
    for name, tolerance in (("Observed", 1e-9), ("Weibull", 0.1)):
        times, heights = lines[name]
        assert heights == pytest.approx(3 * np.log(np.divide(times, 100)), abs=tolerance)
