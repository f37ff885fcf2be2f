"""One piece of advice after each round, with its reasons."""

from collections.abc import Sequence

from calculations.language import gettext_noop as N_
from calculations.schema import Note
from surveys.analysis.results import Attrition, Decision, ItemResult, Recommendation
from surveys.rules import Rules

# Below this response rate a round's results are commonly held to be at risk of bias.
SOUND_RESPONSE_RATE = 0.7


def recommend(
    *, number: int, items: Sequence[ItemResult], attrition: Attrition, rules: Rules
) -> Recommendation:
    turnout = next(row for row in attrition.turnout if (row.round, row.group) == (number, None))
    judged = [item for item in items if item.verdict.consensus is not None]
    unsettled = [item for item in judged if not item.verdict.consensus]
    decision, reasons = _decide(number, turnout.answered, judged, unsettled, rules)
    if 0 < turnout.answered < SOUND_RESPONSE_RATE * turnout.invited:
        template = N_("Only {answered} of {invited} panelists answered.")
        reasons.append(Note.of(template, answered=turnout.answered, invited=turnout.invited))
    if biased := [each.key for each in attrition.leavers if each.p_holm <= rules.significance]:
        template = N_("Those who left had answered differently on: {keys}.")
        reasons.append(Note.of(template, keys=", ".join(dict.fromkeys(biased))))
    if flagged := sum(len(item.flagged) for item in items):
        template = N_("Answers far from the rest, which may be slips: {count}.")
        reasons.append(Note.of(template, count=flagged))
    return Recommendation(decision=decision, reasons=reasons, items=[i.key for i in unsettled])


def _decide(
    number: int,
    answered: int,
    judged: Sequence[ItemResult],
    unsettled: Sequence[ItemResult],
    rules: Rules,
) -> tuple[Decision, list[Note]]:
    thin = [item for item in judged if item.verdict.outcome == "too_few"]
    if answered < rules.fewest_answers or (judged and thin == judged):
        template = N_("No item has the {fewest} answers that a verdict needs.")
        return "too_few_answers", [Note.of(template, fewest=rules.fewest_answers)]
    if judged and not unsettled:
        return "stop_agreed", [Note.of(N_("Every open item has reached consensus."))]

    if judged:
        template = N_("Items in consensus: {agreed} of {total}.")
        reasons = [Note.of(template, agreed=len(judged) - len(unsettled), total=len(judged))]
    else:
        reasons = [Note.of(N_("This round gathered only free text, which no rule judges."))]
    if thin:
        template = N_("Items with too few answers for a verdict: {count}.")
        reasons.append(Note.of(template, count=len(thin)))
    if unsettled and all(item.stability and item.stability.stable for item in unsettled):
        template = N_(
            "On each of the others no more than {percent}% changed their answer, so another "
            "round is unlikely to bring agreement."
        )
        return "stop_stable", [*reasons, Note.of(template, percent=100 * rules.stable_share)]
    if number >= rules.planned_rounds:
        template = N_("The rules make round {planned} the last.")
        return "stop_last_round", [*reasons, Note.of(template, planned=rules.planned_rounds)]
    if any(item.stability and not item.stability.stable for item in unsettled):
        reasons.append(Note.of(N_("Answers are still moving.")))
    elif unsettled:
        reasons.append(
            Note.of(N_("The panel has not yet had the chance to reconsider the others."))
        )
    return "another_round", reasons
