from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from calculations.errors import InputError, StateError
from surveys import panel
from surveys.analysis.responses import last_asked
from surveys.analysis.rounds import result_of
from surveys.feedback import feedback_for, final_questions, forecast_for_panel, revealed_true_values
from surveys.links import panelist_with, token_for
from surveys.models import Panelist, Round
from surveys.pages.panelist.questionnaire import Questionnaire, progress_through
from surveys.proposals import propose

PRIVATE = {"Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex, nofollow"}


def at_link(view: Callable[[HttpRequest, Panelist], HttpResponse]) -> Callable[..., HttpResponse]:
    """The link is the only credential. With no cookie there is nothing to forge, or to expire."""

    @csrf_exempt
    @never_cache
    @wraps(view)
    def find_panelist(request: HttpRequest, token: str) -> HttpResponse:
        if request.GET.get("lang") in dict(settings.LANGUAGES):
            translation.activate(request.GET["lang"])
        if panelist := panelist_with(token):
            with timezone.override(panelist.study.zone):
                response = view(request, panelist)
        else:
            response = render(request, "surveys/panelist/unknown_link.html", status=404)
        for name, value in PRIVATE.items():
            response[name] = value
        return response

    return find_panelist


@at_link
def home(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    if request.method == "POST":
        return _submit(request, panelist)
    if panelist.withdrawn_at:
        return _show(request, panelist, "withdrawn")
    if panelist.must_consent:
        return _show(request, panelist, "consent")
    if panelist.study.finished_at:
        return _summary(request, panelist)
    round = panelist.study.open_round
    if round is None or not (questions := round.questions_for(panelist.group)):
        return _show(
            request,
            panelist,
            "waiting",
            closed=panelist.study.rounds.exclude(closed_at=None).last(),
        )
    form = Questionnaire(panelist, round, questions)
    return _show_form(request, form, "thanks" if "sent" in request.GET else "questionnaire")


@at_link
@require_POST
def save(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    """One item, sent by the page as it is answered."""
    round, button = _posted_round(request, panelist), request.POST.get("button", "")
    questions = round.questions_for(panelist.group, [request.POST.get("key", "")])
    if not questions:
        raise Http404
    form = Questionnaire(panelist, round, questions, with_feedback=button.endswith(" keep"))
    form.submit(request.POST.dict(), was_edited=True)
    if form.refusal:
        return JsonResponse({"detail": form.refusal}, status=409)
    (entry,) = form.entries
    shown = {box.name: box.text for box in entry.boxes} | {
        f"{entry.key}.unknown": "on" if entry.dont_know else "",
        f"{entry.key}.comment": entry.comment,
    }
    return JsonResponse(
        {
            "refused": entry.is_refused,
            "answered": entry.stored.is_given,
            "seen": entry.seen,
            "state": render_to_string("surveys/panelist/state.html", {"entry": entry}),
            "fields": shown if button else None,
        }
    )


@at_link
@require_POST
def consent(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    panel.give_consent(panelist)
    return _go_home(panelist)


@at_link
def withdraw(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    if request.method != "POST":
        return _show(request, panelist, "withdraw")
    panel.withdraw(panelist)
    return _go_home(panelist)


@at_link
@require_POST
def rejoin(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    panel.rejoin(panelist)
    return _go_home(panelist)


@at_link
def proposals(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    text, refusal = request.POST.get("text", ""), ""
    if request.method == "POST":
        try:
            propose(panelist, text)
        except (InputError, StateError) as error:
            refusal = error.problems[0].cause if isinstance(error, InputError) else str(error)
        else:
            return redirect(request.get_full_path())
    return _show(request, panelist, "proposals", text=text, refusal=refusal)


def _submit(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    round = _posted_round(request, panelist)
    form = Questionnaire(panelist, round, round.questions_for(panelist.group))
    form.submit(request.POST.dict(), was_edited=False)
    if form.refusal or any(entry.is_refused for entry in form.entries):
        return _show_form(request, form, "questionnaire", status=409 if form.refusal else 400)
    key = request.POST.get("button", "").partition(" ")[0]
    is_item = any(entry.key == key for entry in form.entries)
    return _go_home(panelist, f"#item-{key}" if is_item else "&sent")


def _summary(request: HttpRequest, panelist: Panelist) -> HttpResponse:
    questions = final_questions(panelist)
    feedback = feedback_for(panelist, questions.values(), last_asked(panelist.study_id))
    results = {
        round.pk: result_of(round) for round in panelist.study.rounds.select_related("analysis")
    }
    items, true_values = [], revealed_true_values(panelist.study, feedback)
    for key, question in questions.items():
        result = results[question.round_id]
        verdict = result and result.items[key].verdict
        items.append((question, feedback[key], verdict, true_values.get(key)))
    last = results[max(results)]
    shown = forecast_for_panel(last.forecast) if last and last.forecast else None
    return _show(request, panelist, "summary", items=items, rounds=len(results), forecast=shown)


def _posted_round(request: HttpRequest, panelist: Panelist) -> Round:
    for round in panelist.study.rounds.all():
        if str(round.number) == request.POST.get("round"):
            return round
    raise Http404


def _show_form(
    request: HttpRequest, form: Questionnaire, page: str, status: int = 200
) -> HttpResponse:
    return _show(
        request,
        form.panelist,
        page,
        status,
        round=form.round,
        sections=form.sections,
        refusal=form.refusal,
        refused=[entry for entry in form.entries if entry.is_refused],
        **progress_through(form.entries),
    )


def _show(
    request: HttpRequest, panelist: Panelist, page: str, status: int = 200, **context: Any
) -> HttpResponse:
    context |= {"panelist": panelist, "study": panelist.study, "token": token_for(panelist)}
    return render(request, f"surveys/panelist/{page}.html", context, status=status)


def _go_home(panelist: Panelist, suffix: str = "") -> HttpResponse:
    address = reverse("panel", args=[token_for(panelist)])
    return redirect(f"{address}?lang={translation.get_language()}{suffix}")
