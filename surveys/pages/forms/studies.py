from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from calculations.pages.fields import LinesField, text_area, wide_input
from calculations.time_zones import time_zones


class TitleForm(forms.Form):
    title = forms.CharField(label=_("Title"), widget=wide_input())


class BasicsForm(TitleForm):
    introduction = forms.CharField(
        label=_("Introduction"),
        required=False,
        widget=text_area(4),
        help_text=_("Panelists read this first. Say what the study is for, and how long it takes."),
    )
    consent_text = forms.CharField(
        label=_("Consent text"),
        required=False,
        widget=text_area(3),
        help_text=_("If there is one, each panelist must agree to it, and again if it changes."),
    )
    language = forms.ChoiceField(label=_("Language of the study"), choices=settings.LANGUAGES)
    timezone = forms.ChoiceField(
        label=_("Time zone of the deadlines"), choices=lambda: [(z, z) for z in time_zones()]
    )


class NewStudyForm(BasicsForm):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["timezone"].widget.attrs["data-own-zone"] = not self.is_bound


class SharingForm(forms.Form):
    co_facilitators = LinesField(
        label=_("Co-facilitators"),
        required=False,
        help_text=_("A user name on each line. They can do all but share or delete the study."),
    )

    def clean_co_facilitators(self) -> list[User]:
        names = self.cleaned_data["co_facilitators"]
        users = list(User.objects.filter(username__in=names))
        if unknown := set(names) - {user.username for user in users}:
            cause = _("Nobody here is called {names}.")
            raise forms.ValidationError(cause.format(names=", ".join(sorted(unknown))))
        return users
