"""Open, watch and close a round."""

from functools import partial
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calculations.pages.handling import back, form_page, live, page_of, posted
from surveys import mail, rounds
from surveys.analysis.rounds import result_of
from surveys.exports.downloads import download_from_round
from surveys.feedback import hide_words, with_words
from surveys.models import Answer, Proposal, Round, Study
from surveys.next_round import revise_and_open
from surveys.pages.access import show, show_form, study_page
from surveys.pages.forms.rounds import NextRoundForm, TimingForm
from surveys.pages.results import results
from surveys.progress import progress_of


@study_page
def prepare(request: Any, study: Study) -> HttpResponse:
    last = study.rounds.select_related("analysis").last()
    if last and not last.closed_at:
        return redirect(last)
    result = last and result_of(last)
    verdicts = {key: item.verdict for key, item in result.items.items()} if result else {}
    form = NextRoundForm(
        items=list(study.items.all()),
        agreed={key for key, verdict in verdicts.items() if verdict.consensus},
        proposals=list(Proposal.objects.filter(panelist__study=study, state="waiting")),
        **posted(request),
    )
    return form_page(
        request,
        form,
        partial(revise_and_open, study, by=request.user),
        template="surveys/next_round.html",
        study=study,
        last=last,
        number=last.number + 1 if last else 1,
        rows=[(*row, verdicts.get(row[0].key)) for row in form.items],
        comments=Answer.objects.filter(with_words(), question__round=last, hidden=False).count(),
    )


@never_cache
@study_page
def watch(request: Any, round: Round) -> HttpResponse:
    """An open round's progress, the wait for its analysis, and then its results."""
    context: dict[str, Any] = {"study": round.study, "round": round}
    if not round.closed_at:
        progress = sorted(progress_of(round), key=lambda each: each.has_finished)
        context |= {
            "page": page_of(request, progress, 100),
            "invited": len(progress),
            "finished": sum(each.has_finished for each in progress),
            "begun": sum(each.answered > 0 and not each.has_finished for each in progress),
            "can_mail": settings.CAN_SEND_MAIL,
        }
        return live(request, "surveys/open_round.html", context, is_over=False)
    if request.htmx or not round.result:
        is_over = round.analysis.is_finished or request.htmx.trigger == "progress"
        return live(request, "surveys/analysing.html", context, is_over=is_over)
    return results(request, round)


@study_page
def change_timing(request: Any, round: Round) -> HttpResponse:
    form = TimingForm(**posted(request), initial=vars(round))
    verb = partial(rounds.time_round, round, by=request.user)
    return show_form(
        request, form, verb, then=round.get_absolute_url(), title=_("Deadline and reminders")
    )


@study_page
def close(request: Any, round: Round) -> HttpResponse:
    progress = progress_of(round)
    explanation = _(
        "Finished: {finished} of {invited}. Every saved answer counts, finished or not. A closed "
        "round cannot be opened again."
    )
    return show_form(
        request,
        forms.Form(**posted(request)),
        partial(rounds.close_round, round, by=request.user),
        then=round.get_absolute_url(),
        title=_("Close round {number}?").format(number=round.number),
        explanation=explanation.format(
            finished=sum(each.has_finished for each in progress), invited=len(progress)
        ),
        submit=_("Close and analyse"),
    )


@study_page
@require_POST
def retry(request: Any, round: Round) -> HttpResponse:
    rounds.retry_analysis(round)
    return redirect(round)


@study_page
@require_POST
def send_mail(
    request: Any, round: Round, purpose: str = "invite", panelist: int | None = None
) -> HttpResponse:
    if purpose == "remind":
        letters = mail.remind(round, by=request.user)
    else:
        again = None if panelist is None else get_object_or_404(round.study.panelists, pk=panelist)
        letters = mail.invite(round, by=request.user, again=again)
    words = _("Mails on their way: {count}.") if letters else _("Nobody is due such a mail.")
    messages.info(request, words.format(count=len(letters)))
    return redirect(round)


@study_page
def comments(request: Any, round: Round) -> HttpResponse:
    answers = Answer.objects.filter(with_words(), question__round=round).select_related(
        "question", "panelist"
    )
    page = page_of(request, answers.order_by("question__position", "pk"), 200)
    return show(request, "comments", round=round, page=page)


@study_page
@require_POST
def moderate(request: Any, round: Round, answer: int, action: str) -> HttpResponse:
    found = get_object_or_404(Answer, question__round=round, pk=answer)
    hide_words(found, by=request.user, hidden=action == "hide")
    response = back(request)
    response["Location"] += f"#answer-{answer}"
    return response


@study_page
def export(request: Any, round: Round, table: str, format: str) -> HttpResponse:
    return download_from_round(round, table, format, names="names" in request.GET)
