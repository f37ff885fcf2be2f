"""A device forecast with seeds, for tests of weights and field data."""

from tests.surveys.factories import make_study

TRUE_VALUES = {"s1": 77.125, "s2": 31.375, "s3": 58.625}
DEVICE = {
    "reference": {"failure_rate": 1e-5, "mtbf": 900, "element_rate": 3e-6},
    "element_groups": ["all"],
    "new_elements": [{"name": "chip", "rate": 2e-6}, {"name": "relay", "rate": 4e-6}],
}
SEED_ANSWERS = [
    {"s1": [60, 75, 90], "s2": [20, 35, 50], "s3": [40, 55, 70]},
    {"s1": [10, 20, 30], "s2": [1, 2, 3], "s3": [5, 10, 15]},
    {"s1": [30, 50, 99], "s2": [25, 40, 80], "s3": [10, 20, 40]},
]
RATES = [[1e-6, 2e-6, 8e-6], [5e-6, 9e-6, 2e-5], [2e-7, 1e-6, 4e-6]]
ANSWERS = [
    seeds | {"rate": rate, "km": km, "gain_1": gain, "element_1": gain}
    for seeds, rate, km, gain in zip(SEED_ANSWERS, RATES, (1.2, 2, 1.5), (2, 8, 4), strict=True)
]


def make_seeded_study(owner, true_values=TRUE_VALUES, *, average="cooke", **fields):
    seeds = [
        {"key": key, "text": f"{key}?", "type": "quantiles", "true_value": true_values.get(key)}
        for key in TRUE_VALUES
    ]
    rate = {"key": "rate", "text": "Rate?", "type": "log_quantiles", "unit": "1/h"}
    fields = {"device": DEVICE, "panel": ["both"] * 3, "rules": {"average": average}} | fields
    return make_study(owner, [*seeds, rate], **fields)
