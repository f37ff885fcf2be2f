from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.pages.handling import form_page, page, posted
from calculations.uploads import read_upload
from surveys.archive.packing import archive_response
from surveys.archive.unpacking import unpack_study
from surveys.models import Study
from surveys.pages.access import study_page


class ArchiveForm(forms.Form):
    file = forms.FileField(label=_("File"))


@study_page
def download(request: Any, study: Study) -> HttpResponse:
    return archive_response(study)


@page
def restore(request: Any) -> HttpResponse:
    return form_page(
        request,
        ArchiveForm(**posted(request)),
        lambda file: unpack_study(read_upload(file), file.name, owner=request.user),
        title=_("Open a study archive"),
        explanation=_(
            "The study becomes yours. Its panelists get new links, and nobody is mailed."
        ),
        submit=_("Import"),
        back=reverse("new-study"),
    )
