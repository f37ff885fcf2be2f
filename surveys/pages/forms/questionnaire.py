from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.pages.fields import LinesField, NumberField, text_area, wide_input
from surveys.item_types import ITEM_TYPES
from surveys.models import Item, Section, Study
from surveys.models.questionnaire import type_choices
from surveys.pages.forms.rules import THRESHOLD_HINT, BandField, read_rule
from surveys.phrases import RULE_NAMES


class SectionForm(forms.Form):
    title = forms.CharField(label=_("Title"), required=False, widget=wide_input())
    description = forms.CharField(label=_("Description"), required=False, widget=text_area())
    groups = LinesField(
        label=_("Only for these groups"),
        required=False,
        rows=2,
        help_text=_("One on each line. Empty means everyone."),
    )


class ItemForm(forms.Form):
    text = forms.CharField(label=_("Question"), widget=text_area(2))
    type = forms.ChoiceField(
        label=_("Type"), choices=type_choices, widget=forms.Select({"data-chooses": True})
    )
    unit = forms.CharField(label=_("Unit"), required=False)
    minimum = NumberField(label=_("Lowest value"), required=False)
    maximum = NumberField(label=_("Highest value"), required=False)
    true_value = NumberField(
        label=_("True value, if you know it"),
        required=False,
        help_text=_("Makes it a seed, which scores the experts. They see no sign of that."),
    )
    options = LinesField(
        label=_("Options"),
        required=False,
        help_text=_("One on each line. For a rating: labels for its two ends, or for every point."),
    )
    help = forms.CharField(
        label=_("Explanation for the panel"), required=False, widget=text_area(2)
    )
    section = forms.ModelChoiceField(
        Section.objects.none(), label=_("Section"), required=False, empty_label=None
    )
    state = forms.ChoiceField(label=_("In the next round"), choices=Item.State.choices)
    key = forms.CharField(
        label=_("Key"), required=False, help_text=_("Names the item in tables. Empty makes one up.")
    )
    rule = forms.ChoiceField(
        label=_("Consensus rule"),
        required=False,
        choices=[("", _("the study's")), *RULE_NAMES.items()],
    )
    threshold = NumberField(label=_("Its threshold"), required=False, help_text=THRESHOLD_HINT)
    band = BandField()

    def __init__(self, *, study: Study, like: dict[str, Any], **options: Any) -> None:
        rule = like.get("rule") or {}
        super().__init__(initial=like | rule | {"rule": rule.get("name")}, **options)
        self.fields["section"].queryset = study.sections.all()  # type: ignore[attr-defined]
        if study.sections.count() < 2:
            del self.fields["section"]
        for name in ("unit", "minimum", "maximum", "true_value", "options"):
            users = [type_name for type_name, each in ITEM_TYPES.items() if name in each.uses]
            self.fields[name].widget.attrs["data-for"] = " ".join(users)
        self.fields["band"].widget.attrs["data-for"] = "rating"

    def clean(self) -> dict[str, Any]:
        fields = self.cleaned_data
        if not self.errors:
            rule = read_rule(self, "rule", "threshold") | {"band": fields.pop("band")}
            fields["rule"] = rule if rule["name"] else None
            if not fields.get("section"):
                fields.pop("section", None)
        return fields
