"""A section's agreement, for the whole panel and for each group."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from calculations.language import gettext_noop as N_
from calculations.methods.concordance import Concordance, kendall_w
from surveys.analysis.items import analyse_item
from surveys.analysis.responses import Responses, Seat
from surveys.analysis.results import Findings, GroupResult, SectionResult
from surveys.rules import SMALLEST_GROUP, Rules


def analyse_section(
    title: str,
    asked: Sequence[Responses],
    *,
    earlier: Mapping[str, Responses],
    seats: Mapping[str, Seat],
    rules: Rules,
    seed: int,
) -> SectionResult:
    def findings(among: Sequence[Responses], *, per_rater: bool) -> Findings:
        concordance, keys = _section_concordance(among, seed, per_rater=per_rater)
        return Findings(
            answered=len(_people(among)),
            concordance=concordance,
            concordance_items=keys,
            items=[
                analyse_item(each, earlier.get(each.question.key), rules, seed) for each in among
            ],
        )

    members: dict[str, set[str]] = defaultdict(set)
    for person in _people(asked):
        members[seats[person].group].add(person)
    groups, small_groups = [], []
    for group in sorted(members) if len(members) > 1 else []:
        if len(members[group]) < SMALLEST_GROUP:
            small_groups.append(group)
        else:
            theirs = [each.of(members[group]) for each in asked]
            # Within a group, too, an item that only one or two answered would give them away.
            shown = [each for each in theirs if len(each.values) >= SMALLEST_GROUP]
            groups.append(GroupResult(group=group, **dict(findings(shown, per_rater=False))))
    whole = findings(asked, per_rater=True)
    return SectionResult(title=title, groups=groups, small_groups=small_groups, **dict(whole))


def concordance_over(columns: Sequence[Responses], seed: int, *, per_rater: bool) -> Concordance:
    """W over items that are single numbers in one unit."""
    people = _in_order({person for column in columns for person in column.values})
    table = [[column.values.get(person) for column in columns] for person in people]
    return kendall_w(table, labels=people, seed=seed, per_rater=per_rater)


def _section_concordance(
    asked: Sequence[Responses], seed: int, *, per_rater: bool
) -> tuple[Concordance, list[str]]:
    """W is never taken across units, so the section needs just one set of comparable things."""
    scales: dict[Hashable, list[Responses]] = defaultdict(list)
    for each in asked:
        if each.question.item_type.is_scalar:
            scales[each.question.type, each.question.item_type.scale(each.question)].append(each)
    comparable = [columns for columns in scales.values() if len(columns) > 1]
    rankings = [each for each in asked if each.question.type == "ranking"]
    if len(comparable) + len(rankings) > 1:
        reason = N_("The section mixes scales or rankings. W needs a section for each.")
        return Concordance(reason=reason), []
    if comparable:
        keys = [each.question.key for each in comparable[0]]
        return concordance_over(comparable[0], seed, per_rater=per_rater), keys
    if rankings:
        question, ranks = rankings[0].question, rankings[0].values
        table = [[each[option] for option in question.options] for each in ranks.values()]
        return kendall_w(table, labels=list(ranks), seed=seed, per_rater=per_rater), [question.key]
    return Concordance(reason=N_("W needs at least two items on the same scale.")), []


def _people(asked: Sequence[Responses]) -> set[str]:
    return set().union(*(each.people for each in asked))


def _in_order(pseudonyms: set[str]) -> list[str]:
    return sorted(pseudonyms, key=lambda name: (len(name), name))
