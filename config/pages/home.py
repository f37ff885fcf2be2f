from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.pages.handling import page_of
from simulation.pages.attention import failed_runs, runs_of
from surveys.models import Study
from surveys.pages.attention import needs_attention, with_stage


@require_safe
@login_required
def home(request: Any) -> HttpResponse:
    studies = Study.objects.run_by(request.user)
    context = {
        "page": page_of(request, with_stage(studies), 24),
        "attention": [*needs_attention(studies), *failed_runs(request.user)],
        "runs": runs_of(request.user)[:5],
    }
    return render(request, "home.html", context)
