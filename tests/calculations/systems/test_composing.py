import math

import numpy as np
import pytest

from calculations.errors import InputError
from calculations.methods.systems import (
    at_least,
    component,
    copies,
    counts,
    exponential,
    network,
    parallel,
    series,
    standby,
)
from calculations.methods.systems.example import PLC, SENSOR

UNIT = component("unit", exponential(-math.log(0.9)))


def test_the_plc_and_its_sensors():
    plc = component("plc", counts(np.array(PLC)), burn_in=1)
    sensor = component("sensor", counts(SENSOR), burn_in=2)
    line = series(plc, parallel(*copies(sensor, 2), replace_every=13))
    assert line.reliability(24) == pytest.approx(0.8962043, abs=5e-8)
    assert line.unreliability([[0], [24]]) == pytest.approx(np.array([[0], [0.1037957]]), abs=5e-8)
    assert list(line.document()["components"]) == ["plc", "sensor 1", "sensor 2"]
    assert line.analyse(times=[24], time_unit="month").parts[0].name == "plc"


def test_one_object_is_one_unit_and_copies_are_others():
    a, b, c = copies(UNIT, 3)
    shared = parallel(series(a, b), series(a, c))
    assert shared.reliability(1) == pytest.approx(0.891)
    assert series(*copies(shared, 2), a).reliability(1) == pytest.approx(0.891**2 * 0.9)


def test_votes_standby_and_networks():
    a, b, c, d, e = copies(UNIT, 5)
    edges = [("in", a), ("in", b), (a, c), (b, c), (a, d), (c, d), (b, e), (c, e)]
    assert network(*edges, (d, "out"), (e, "out")).reliability(1) == pytest.approx(0.97848)
    assert at_least(3, a, b, c, d).reliability(1) == pytest.approx(0.9477)
    assert standby(a, b, switch=0.5).mttf() == pytest.approx(-1.5 / math.log(0.9))


def test_slips_are_explained():
    with pytest.raises(TypeError, match="unpack"):
        parallel(copies(UNIT, 2))
    with pytest.raises(InputError, match="negative"):
        UNIT.reliability(-1)
