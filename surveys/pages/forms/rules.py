from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.methods.consensus import Rule
from calculations.pages.fields import NumberField
from surveys.item_types import ITEM_TYPES
from surveys.phrases import AVERAGES, RULE_NAMES
from surveys.rules import Rules

THRESHOLD_HINT = _("A share such as 75%, or a limit. Empty gives the rule's usual one.")


def read_rule(form: forms.Form, name_field: str, threshold_field: str) -> dict[str, Any]:
    """A threshold that was left as it was belongs to the old rule, and goes with it."""
    name, threshold = form.cleaned_data.pop(name_field), form.cleaned_data.pop(threshold_field)
    is_stale = name_field in form.changed_data and threshold_field not in form.changed_data
    return {"name": name, "threshold": None if is_stale else threshold}


class BandField(forms.RegexField):
    def __init__(self) -> None:
        hint = _("Such as 5-7. Empty means the top third of the scale.")
        pattern = r"^(-?\d{1,4}) *[-–] *(-?\d{1,4})$"
        super().__init__(
            pattern,
            label=_("Ratings that accept an item"),
            required=False,
            help_text=hint,
            strip=True,
        )

    def clean(self, value: Any) -> list[int] | None:
        found = self.regex.match(super().clean(value))
        return [int(end) for end in found.groups()] if found else None

    def prepare_value(self, value: Any) -> Any:
        return "{}-{}".format(*value) if isinstance(value, list | tuple) else value


class RulesForm(forms.Form):
    planned_rounds = forms.IntegerField(label=_("Planned rounds"))
    fewest_answers = forms.IntegerField(label=_("Fewest answers for a verdict"))
    stable_share = NumberField(
        label=_("Stable if no more than this share change"), help_text=_("Such as 0.15 or 15%.")
    )
    significance = NumberField(label=_("Significance level"))
    average = forms.ChoiceField(
        label=_("Weighting of the experts"),
        choices=AVERAGES.items(),
        help_text=_("For a device forecast and for pooled ranges. Cooke's weights need seeds."),
    )
    band = BandField()
    count_dont_know = forms.BooleanField(
        label=_("Count “don't know” in the denominator of shares"), required=False
    )

    def __init__(self, *, rules: Rules, **options: Any) -> None:
        super().__init__(initial=dict(rules) | {"band": rules.consensus["rating"].band}, **options)
        for name, rule in rules.consensus.items():
            self._add_rule_fields(name, rule)

    def _add_rule_fields(self, name: str, rule: Rule) -> None:
        item_type = ITEM_TYPES[name]
        choices = [(each.name, RULE_NAMES[each.name]) for each in item_type.rules]
        self.fields[name] = forms.ChoiceField(
            label=_("Consensus on: {type}").format(type=_(item_type.label)),
            choices=choices,
            initial=rule.name,
        )
        self.fields[f"{name}_threshold"] = NumberField(
            label=_("Its threshold"), required=False, initial=rule.threshold
        )

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        types = [name for name in ITEM_TYPES if name in self.fields]
        consensus = {name: read_rule(self, name, f"{name}_threshold") for name in types}
        band = self.cleaned_data.pop("band")
        if consensus["rating"]["name"] == "band":
            consensus["rating"]["band"] = band
        return {"rules": self.cleaned_data | {"consensus": consensus}}
