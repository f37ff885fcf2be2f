"""The quick forecast's form: a grid of boxes whose size the user sets."""

import random
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.errors import InputError
from calculations.methods.forecast_inputs import GainRanges
from calculations.methods.quantities import check_range, rescale_shares
from calculations.pages.fields import NumberField
from calculations.pages.reference import ReferenceForm
from calculations.tables.numbers import write_typed_number

REFERENCES = {
    "a0": ("failure_rate", "failure_rate_upper", "mission_time"),
    "mtbf": ("mtbf",),
    "lambda_d": ("element_rate",),
}
USUAL: dict[str, Any] = {
    "indicator": "a0",
    "mechanics": 3,
    "electronics": 4,
    "groups": 4,
    "modules": 0,
}
MADE_UP_REFERENCES = {"failure_rate": 1e-5, "mtbf": 1000, "element_rate": 3e-6}
RANGES = GainRanges()


class SizeForm(forms.Form):
    indicator = forms.ChoiceField(
        label=_("Indicator"),
        choices=[
            ("a0", _("A0: allowed failure flow")),
            ("mtbf", _("E(T0): time between failures")),
            ("lambda_d", _("λd: rate of a new element")),
        ],
    )
    mechanics = forms.IntegerField(label=_("Mechanical experts"), min_value=1, max_value=50)
    electronics = forms.IntegerField(label=_("Electronics experts"), min_value=1, max_value=50)
    groups = forms.IntegerField(label=_("Element groups"), min_value=1, max_value=20)
    modules = forms.IntegerField(label=_("Modules"), min_value=0, max_value=50)


class Grid(NamedTuple):
    title: Any
    hint: Any
    columns: list[str]
    rows: list[tuple[str, list[forms.BoundField]]]


class QuickForm(SizeForm, ReferenceForm):
    """Boxes are named `km-j`, `share-j-g`, `gain-j-g`, `k-j` and `count-j-m`, for expert j."""

    use_required_attribute = False

    def __init__(self, *, typed: dict[str, str], is_checked: bool) -> None:
        super().__init__(typed if is_checked else None, initial=USUAL | typed)
        sizes = SizeForm(typed)
        sizes.full_clean()
        self.size: dict[str, Any] = USUAL | sizes.cleaned_data
        wanted = REFERENCES[self.size["indicator"]]
        for name in ReferenceForm.base_fields.keys() - wanted:
            del self.fields[name]
        self.fields[wanted[0]].required = True
        self.size_fields = [self[name] for name in SizeForm.base_fields]
        self.reference_fields = [self[name] for name in wanted]
        self.limits: dict[str, tuple[float, float | None]] = {}
        self.grids = [
            grid
            for grid in (self._mechanics(), self._electronics(), self._modules())
            if grid.columns
        ]

    def _mechanics(self) -> Grid:
        columns = {} if self.size["indicator"] == "lambda_d" else {"km-{}": ("Km", RANGES.km_range)}
        hint = _("How many times more reliable the construction will be, from 1 to 2.")
        return self._grid(_("Mechanical experts"), hint, self._experts("mechanics"), columns)

    def _electronics(self) -> Grid:
        columns: dict[str, Any] = {}
        hint = str(_("Each element group has a share s, such as 60%, and a gain K from 1 to 10."))
        if self.size["indicator"] == "lambda_d":
            columns["k-{}"] = ("k", RANGES.gain_range)
            own_gain = _("k is the gain of the new element. With no k, the groups give αi = αe.")
            hint = f"{own_gain} {hint}"
        for group in range(self.size["groups"]):
            columns[f"share-{{}}-{group}"] = (f"s{group + 1}", (0, 1))
            columns[f"gain-{{}}-{group}"] = (f"K{group + 1}", RANGES.gain_range)
        return self._grid(_("Electronics experts"), hint, self._experts("electronics"), columns)

    def _modules(self) -> Grid:
        columns = {
            f"count-{{}}-{module}": (_("Module {number}").format(number=module + 1), (0, None))
            for module in range(self.size["modules"])
        }
        experts = self._experts("mechanics") + self._experts("electronics")
        return self._grid(
            _("Modules"), _("The failures that each expert expects."), experts, columns
        )

    def _experts(self, role: str) -> list[str]:
        return [f"{role[0].upper()}{number + 1}" for number in range(self.size[role])]

    def _grid(self, title: Any, hint: Any, experts: list[str], columns: dict[str, Any]) -> Grid:
        for expert in experts:
            for pattern, (label, limits) in columns.items():
                box = forms.TextInput({"aria-label": f"{expert}, {label}", "autocomplete": "off"})
                self.fields[pattern.format(expert)] = NumberField(required=False, widget=box)
                self.limits[pattern.format(expert)] = limits
        rows = [
            (expert, [self[pattern.format(expert)] for pattern in columns]) for expert in experts
        ]
        return Grid(title, hint, [label for label, _limits in columns.values()], rows)

    def made_up_values(self) -> dict[str, str]:
        """A valid value for every empty box. Shares are made only for a row that has none."""
        values: dict[str, float] = dict(MADE_UP_REFERENCES)
        for name, (low, high) in self.limits.items():
            if not name.startswith("share"):
                values[name] = (
                    round(random.uniform(low, high), 1) if high else random.randint(0, 20)
                )
        for expert in self._experts("electronics"):
            names = [f"share-{expert}-{group}" for group in range(self.size["groups"])]
            cuts = sorted(random.sample(range(1, 100), len(names) - 1))
            if not any(self[name].value() for name in names):
                values |= {
                    n: (b - a) / 100
                    for n, a, b in zip(names, [0, *cuts], [*cuts, 100], strict=True)
                }
        empty = [name for name in values if name in self.fields and not self[name].value()]
        return {name: write_typed_number(values[name]) for name in empty}

    def clean(self) -> dict[str, Any]:
        for name, limits in self.limits.items():
            if self.cleaned_data.get(name) is not None:
                try:
                    check_range(self.cleaned_data[name], *limits)
                except InputError as error:
                    self.add_error(name, str(error))
        for expert in [] if self.errors else self._experts("electronics"):
            self._check_groups(expert)
        return self.cleaned_data

    def _check_groups(self, expert: str) -> None:
        """A row may be left empty, but not half filled."""
        names = [
            name for name in self.limits if name.startswith((f"share-{expert}-", f"gain-{expert}-"))
        ]
        empty = [name for name in names if self.cleaned_data[name] is None]
        for name in empty if empty != names else []:
            self.add_error(name, _("is required"))
        try:
            if not empty:
                rescale_shares(self.row("share", expert))
        except InputError as error:
            self.add_error(names[0], str(error))

    def row(self, prefix: str, expert: str) -> list[Any]:
        return [
            self.cleaned_data[name]
            for name in self.limits
            if f"{name}-".startswith(f"{prefix}-{expert}-")
        ]

    def rows(self, prefix: str) -> dict[str, list[Any]]:
        """By expert, leaving out those whose boxes are all empty."""
        rows = {
            e: self.row(prefix, e)
            for e in self._experts("mechanics") + self._experts("electronics")
        }
        return {expert: row for expert, row in rows.items() if any(v is not None for v in row)}
