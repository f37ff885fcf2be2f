from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.pages.fields import NumberField, text_area


class PasteForm(forms.Form):
    text = forms.CharField(
        label=_("People to add"),
        widget=text_area(
            5, placeholder="ann@example.org, Ann Lee, mechanics\nBo Ek <bo@example.org>"
        ),
        help_text=_(
            "On each line an address and, if you like, a name, a group and a weight. "
            "Or paste from a spreadsheet or a mail."
        ),
    )


class PanelistForm(forms.Form):
    name = forms.CharField(label=_("Full name"), required=False)
    email = forms.CharField(label=_("Address"), required=False)
    group = forms.CharField(label=_("Group"), required=False)
    weight = NumberField(label=_("Competence weight"))
