"""A classic teaching example: the monthly failures in test batches of a PLC and of a sensor."""

from typing import Any

# fmt: off
PLC = [
    123, 12, 7, 8, 10, 4, 1, 0, 0, 2, 1, 3, 0, 0, 0, 0, 0, 1, 0, 0,
    0, 0, 1, 0, 0, 0, 2, 7, 12, 10, 18, 20, 20, 12, 50, 180, 80, 110, 43, 63,
]
# fmt: on
SENSOR = [34, 12, 4, 2, 1, 0, 1, 0, 0, 2, 1, 0, 0, 8, 9, 20, 41, 78]

MODEL: dict[str, Any] = {
    "time_unit": "month",
    "times": [12, 24],
    "components": {
        "plc": {"life": {"counts": PLC}, "burn_in": 1},
        "sensor": {"life": {"counts": SENSOR}, "burn_in": 2},
    },
    "structure": {
        "series": ["plc", {"parallel": [{"copies": 2, "of": "sensor"}], "replace_every": 13}]
    },
}

QUESTION: dict[str, Any] = {
    "description": "A PLC and its sensor must last two years. The prices are made up.",
    "time_unit": "month",
    "mission": 24,
    "target": 0.95,
    "components": {
        "plc": {
            "life": {"counts": PLC},
            "price": 400,
            "burn_in_cost": 15,
            "copies": [1, 2],
            "burn_in": {"from": 0, "to": 6},
        },
        "sensor": {
            "life": {"counts": SENSOR},
            "price": 40,
            "burn_in_cost": 4,
            "replacement_cost": 60,
            "copies": [1, 2, 3],
            "burn_in": {"from": 0, "to": 4},
            "replace_every": {"from": 6, "to": 16},
        },
    },
}
