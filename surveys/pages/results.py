"""A round's results, and the study's report."""

from typing import Any

from django.http import HttpResponse

from calculations.charts.ranges import range_charts
from calculations.downloads import chart_response
from surveys.models import Answer, Event, Proposal, Round, Study
from surveys.pages.access import show, study_page
from surveys.pages.field_data import field_findings
from surveys.pages.findings import arrange, results_of, standing_items, study_charts
from surveys.pages.methods import course_of, make_up, rules_in_words
from surveys.pages.weights import weighting_findings
from surveys.rules import Rules

METHOD_CHANGES = (
    "rule",
    "reference",
    "mission_time",
    "km_range",
    "gain_range",
    "new_elements",
    "true_value",
)


def results(request: Any, round: Round) -> HttpResponse:
    rounds = round.study.rounds.select_related("analysis")
    found = results_of(rounds.filter(number__lte=round.number))
    result = found[round.number]
    verdicts = [
        i.verdict.consensus for i in result.items.values() if i.verdict.consensus is not None
    ]
    return show(
        request,
        "results",
        round=round,
        result=result,
        is_last=round.number == rounds.count(),
        agreed=sum(verdicts),
        judged=len(verdicts),
        sections=arrange(round, found),
        weighting=weighting_findings(round, result),
        charts=study_charts(found.values()),
    )


@study_page
def chart(request: Any, round: Round, name: str) -> HttpResponse:
    rounds = round.study.rounds.filter(number__lte=round.number).select_related("analysis")
    found = results_of(rounds)
    scores = found[round.number].weights if round.number in found else None
    charts = study_charts(found.values()) + (range_charts(scores) if scores else [])
    return chart_response(request, charts, name)


@study_page
def report(request: Any, study: Study) -> HttpResponse:
    closed = study.rounds.exclude(closed_at=None).select_related("analysis")
    rounds = list(closed.prefetch_related("questions", "participants"))
    found = results_of(rounds)
    if not found:
        return show(request, "no_report")
    first, last = rounds[0], rounds[max(found) - 1]
    first_wordings = {q.key: q for round in reversed(rounds) for q in round.questions.all()}
    rules = rules_in_words(
        Rules.parse(first.rules), list(first_wordings.values()), is_device=bool(first.device)
    )
    return show(
        request,
        "report",
        round=last,
        result=found[last.number],
        steps=course_of(rounds, found),
        make_up=make_up(rounds),
        rules=rules,
        rule_changes=_method_changes(study, first),
        sections=arrange(last, found),
        weighting=weighting_findings(last, found[last.number]),
        standing=standing_items(last, found),
        charts=study_charts(found.values()),
        hidden=Answer.objects.filter(question__round__study=study, hidden=True).count(),
        consents=study.panelists.exclude(consented_at=None).count(),
        proposed=Proposal.objects.filter(panelist__study=study).count(),
        imported=Answer.objects.filter(question__round__study=study, imported=True).count(),
        **field_findings(study),
    )


def _method_changes(study: Study, first: Round) -> list[Event]:
    later = study.events.filter(at__gt=first.opened_at).exclude(changes={}).order_by("pk")
    return [
        event
        for event in later
        if event.action == Event.Action.RULES_CHANGED
        or any(name.partition(".")[0] in METHOD_CHANGES for name in event.changes)
    ]
