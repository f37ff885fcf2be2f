from django import forms
from django.utils.translation import gettext_lazy as _

WORKED_OUT = ("", _("work it out"))


class TableForm(forms.Form):
    """A file, and the settings that messages ask for by the names in brackets."""

    file = forms.FileField(label=_("File"), help_text=_("CSV, TSV, XLSX, XLS or ODS."))
    encoding = forms.ChoiceField(
        label=_("Encoding (encoding)"),
        required=False,
        choices=[
            WORKED_OUT,
            *((e, e) for e in ("utf-8", "utf-16", "windows-1250", "windows-1252")),
        ],
    )
    delimiter = forms.ChoiceField(
        label=_("Between cells (delimiter)"),
        required=False,
        choices=[
            WORKED_OUT,
            ("comma", _("comma")),
            ("semicolon", _("semicolon")),
            ("tab", _("tab")),
        ],
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark (decimal)"),
        required=False,
        choices=[WORKED_OUT, ("point", _("point")), ("comma", _("comma"))],
    )
    sheet = forms.CharField(label=_("Sheet (sheet)"), required=False)
    header_row = forms.IntegerField(label=_("Row of the column names (header_row)"), required=False)
    header_rows = forms.IntegerField(label=_("Rows in the header (header_rows)"), required=False)
    footer_rows = forms.IntegerField(
        label=_("Rows of totals at the end (footer_rows)"), required=False
    )
