from typing import Any

from django import forms
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calculations.pages.fields import text_area
from surveys.models import Item, Proposal


class TimingForm(forms.Form):
    deadline = forms.DateTimeField(
        label=_("Deadline"),
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
    )
    remind_every_days = forms.IntegerField(
        label=_("Days between reminders"),
        required=False,
        help_text=_("To those who have not finished. Empty sends none."),
    )
    closes_itself = forms.BooleanField(label=_("Close the round at the deadline"), required=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        zone = timezone.get_current_timezone_name()
        self.fields["deadline"].help_text = _("In {zone}. Panelists see their own time.").format(
            zone=zone
        )
        if not settings.CAN_SEND_MAIL:
            del self.fields["remind_every_days"]


class NextRoundForm(TimingForm):
    """The timing, with the fate and wording of each item and proposal."""

    send_invitations = forms.BooleanField(
        label=_("Mail the invitations now"), required=False, initial=True
    )

    def __init__(
        self, *, items: list[Item], agreed: set[str], proposals: list[Proposal], **options: Any
    ) -> None:
        super().__init__(**options)
        if not settings.CAN_SEND_MAIL:
            del self.fields["send_invitations"]
        self.timing = [self[name] for name in self.fields]
        self.items = [
            self._row(
                item,
                "item",
                Item.State.choices,
                "settled" if item.key in agreed and item.state == "active" else item.state,
            )
            for item in items
        ]
        self.proposals = [
            self._row(each, "proposal", Proposal.State.choices, each.state) for each in proposals
        ]

    def _row(self, row: Item | Proposal, prefix: str, states: Any, state: str) -> tuple[Any, ...]:
        text_name, state_name = f"{prefix}-{row.pk}-text", f"{prefix}-{row.pk}-state"
        self.fields[text_name] = forms.CharField(
            initial=row.text, widget=text_area(2, **{"aria-label": _("Wording")})
        )
        self.fields[state_name] = forms.ChoiceField(
            choices=states,
            initial=state,
            widget=forms.Select({"aria-label": _("In the next round")}),
        )
        return row, self[text_name], self[state_name]

    def clean(self) -> dict[str, Any]:
        fields = self.cleaned_data
        if not self.errors:
            for name, rows in (("items", self.items), ("proposals", self.proposals)):
                fields[name] = {
                    row: {"text": fields.pop(text.name), "state": fields.pop(state.name)}
                    for row, text, state in rows
                }
        return fields
