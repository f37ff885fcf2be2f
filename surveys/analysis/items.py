"""One item's statistics, verdict and stability."""

from calculations.methods.consensus import Verdict, describe
from surveys.analysis.responses import Responses
from surveys.analysis.results import Flag, ItemResult, Stability
from surveys.item_types.base import Summary, Terms
from surveys.rules import Rules


def summarise(responses: Responses, rules: Rules, seed: int) -> Summary:
    question, values = responses.question, list(responses.values.values())
    total = len(values) + _abstentions(responses, rules)
    found = question.item_type.summarise(question, values, total=total, seed=seed) if values else {}
    return Summary(n=len(values), dont_know=len(responses.dont_know), **found)


def analyse_item(
    responses: Responses, earlier: Responses | None, rules: Rules, seed: int
) -> ItemResult:
    question, values = responses.question, list(responses.values.values())
    summary = summarise(responses, rules, seed)
    rule = rules.rule_for(question)
    if rule is None:
        verdict = Verdict.of("not_judged", None)
    elif len(values) < rules.fewest_answers:
        verdict = Verdict.of("too_few", rule)
    else:
        terms = Terms(rule, _abstentions(responses, rules), rules.significance)
        verdict = question.item_type.judge(question, values, summary, terms)
    slips = zip(responses.values.items(), question.item_type.slips(question, values), strict=True)
    return ItemResult(
        **dict(summary),
        key=question.key,
        text=question.text,
        type=question.type,
        unit=question.unit,
        verdict=verdict,
        stability=_stability(responses, earlier, rules) if earlier and rule else None,
        flagged=[Flag(panelist=person, value=value) for (person, value), slip in slips if slip],
    )


def _abstentions(responses: Responses, rules: Rules) -> int:
    return len(responses.dont_know) if rules.count_dont_know else 0


def _stability(now: Responses, earlier: Responses, rules: Rules) -> Stability | None:
    both = [person for person in now.values if person in earlier.values]
    if not both or not now.question.is_comparable_with(earlier.question):
        return None
    changed = sum(now.values[person] != earlier.values[person] for person in both) / len(both)
    median_shift = iqr_shift = None
    if now.question.item_type.is_scalar:
        before, after = (describe([float(r.values[p]) for p in both]) for r in (earlier, now))
        median_shift, iqr_shift = after.median - before.median, after.iqr - before.iqr
    return Stability(
        since_round=earlier.question.round.number,
        n=len(both),
        changed=changed,
        stable=len(both) >= rules.fewest_answers and changed <= rules.stable_share + 1e-12,
        median_shift=median_shift,
        iqr_shift=iqr_shift,
    )
