"""Results' codes, in plain words."""

from django.utils.functional import Promise
from django.utils.translation import gettext, gettext_lazy

from calculations.language import format_number
from calculations.methods.consensus import Rule

DECISIONS: dict[str, Promise] = {
    "stop_agreed": gettext_lazy("Stop: the panel agrees"),
    "stop_stable": gettext_lazy("Stop: answers no longer move"),
    "stop_last_round": gettext_lazy("Stop: this was the last round"),
    "too_few_answers": gettext_lazy("Too few answers"),
    "another_round": gettext_lazy("Hold another round"),
}
OUTCOMES: dict[str, Promise] = {
    "agreed": gettext_lazy("consensus"),
    "in": gettext_lazy("consensus: in"),
    "out": gettext_lazy("consensus: out"),
    "middle": gettext_lazy("consensus: middling"),
    "appropriate": gettext_lazy("appropriate"),
    "inappropriate": gettext_lazy("inappropriate"),
    "uncertain": gettext_lazy("uncertain"),
    "disagreement": gettext_lazy("disagreement"),
    "no_consensus": gettext_lazy("no consensus"),
    "too_few": gettext_lazy("too few answers"),
    "not_judged": gettext_lazy("not judged"),
}
RULE_NAMES: dict[str, Promise] = {
    "cv": gettext_lazy("Coefficient of variation"),
    "iqr": gettext_lazy("Interquartile range"),
    "ratio": gettext_lazy("Quartile ratio Q3/Q1"),
    "band": gettext_lazy("Share within a band"),
    "comet": gettext_lazy("COMET"),
    "rand": gettext_lazy("RAND/UCLA"),
    "share": gettext_lazy("Share for one option"),
    "w": gettext_lazy("Kendall W"),
}
AVERAGES: dict[str, Promise] = {
    "mean": gettext_lazy("mean"),
    "median": gettext_lazy("median"),
    "weighted": gettext_lazy("competence-weighted mean"),
    "cooke": gettext_lazy("mean with Cooke's weights"),
    "cooke_optimised": gettext_lazy("mean with Cooke's optimised weights"),
}


def describe_rule(rule: Rule) -> str:
    if rule.band:
        template = gettext("at least {percent}% rate it {low}–{high}, or the mirror of that")
    else:
        template = {
            "cv": gettext("the coefficient of variation is at most {limit}"),
            "iqr": gettext("the interquartile range is at most {limit}"),
            "ratio": gettext("the upper quartile is at most {limit} times the lower"),
            "band": gettext("at least {percent}% rate it in the same third of the scale"),
            "comet": gettext("COMET: at least 70% give 7–9 and under 15% give 1–3, or the reverse"),
            "rand": gettext("RAND/UCLA: a median of 7–9 or 1–3, with a disagreement index up to 1"),
            "share": gettext("at least {percent}% choose the same option"),
            "w": gettext("Kendall W is at least {limit}, and significant"),
        }[rule.name]
    low, high = rule.band or (0, 0)
    limit, percent = format_number(rule.limit), format_number(100 * rule.limit)
    return template.format(limit=limit, percent=percent, low=low, high=high)
