import random
from xml.etree import ElementTree

import pytest

from calculations.charts.block_diagram import FAULT, block_diagram
from calculations.kinds import KINDS
from calculations.methods.systems.blocks import Block
from calculations.methods.systems.model import SystemModel
from tests.calculations.systems import models


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(("name", "count"), [("system", 6), ("plan", 1)])
def test_the_examples_have_their_charts(name, count):
    kind = KINDS[name]
    charts = kind.charts(kind.calculate(kind.inputs.parse(kind.example)))
    assert [chart.svg(narrow=True).count("<svg") for chart in charts] == [1] * count


@pytest.mark.parametrize("seed", range(20))
def test_a_diagram_shows_every_fitted_component(seed):
    model = SystemModel.parse(models.random_model(random.Random(seed)))
    svg = block_diagram(model.structure, model.components, narrow=seed % 2 == 0)
    assert set(texts(svg)) >= set(model.fitted)


def test_a_diagram_marks_a_mistake_and_keeps_names_as_text():
    structure = Block.parse({"series": ["a", "<script>&"]})
    svg = block_diagram(structure, marked=["structure.series.1"])
    boxes = ElementTree.fromstring(svg).findall(".//{*}g[@data-place]")
    red = [box for box in boxes if box.find(f"{{*}}rect[@stroke='{FAULT}']") is not None]
    assert [box.get("data-place") for box in red] == ["structure.series.1"]
    assert texts(svg) == ["a", "<script>&"]
