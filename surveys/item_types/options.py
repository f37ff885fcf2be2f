"""The types whose answers are about a list of options."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from calculations.errors import InputError
from calculations.language import format_number
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.methods.concordance import kendall_w
from calculations.methods.consensus import SLACK, Rule, Verdict, describe, judge_share, judge_spread
from calculations.methods.quantities import SHARE_TOLERANCE, rescale_shares
from calculations.tables.numbers import parse_typed_number
from surveys.item_types.base import (
    WHOLE,
    Bin,
    ItemType,
    OptionStatistics,
    ReadNumber,
    Summary,
    Terms,
    as_number,
)

if TYPE_CHECKING:
    from surveys.models import Wording

PerOption = dict[str, float]


class WithOptions(ItemType):
    uses = ("options",)

    def complete(self, wording: Wording) -> None:
        if len(wording.options) < 2:
            raise InputError(_("needs at least two options"), "options")

    def option(self, wording: Wording, name: Any) -> str:
        for option in wording.options:
            if isinstance(name, str) and option.casefold() == name.strip().casefold():
                return option
        cause = _("“{name}” is not an option; choose from: {options}")
        raise InputError(cause.format(name=name, options=", ".join(wording.options)))


class Choice(WithOptions):
    label = N_("Choice")
    rules = (Rule(name="share"),)

    def clean(self, wording: Wording, value: Any) -> str:
        return self.option(wording, value)

    def series(self, wording: Wording, values: Sequence[str]) -> dict[str, list[float]]:
        return {option: [float(value == option) for value in values] for option in wording.options}

    def summarise(
        self, wording: Wording, values: Sequence[str], *, total: int, seed: int
    ) -> dict[str, Any]:
        counts = Counter(values)
        bins = [Bin(label=o, count=counts[o], share=counts[o] / total) for o in wording.options]
        return {"distribution": bins}

    def judge(
        self, wording: Wording, values: Sequence[str], summary: Summary, terms: Terms
    ) -> Verdict:
        return judge_share(max(each.share for each in summary.distribution), terms.rule)


class NumberPerOption(WithOptions):
    """Stored as {option: number}. A list in the options' order is taken too."""

    def parts(self, wording: Wording) -> list[str]:
        return wording.options

    def numbers(self, wording: Wording, value: Any) -> PerOption:
        if isinstance(value, list) and len(value) == len(wording.options):
            value = dict(zip(wording.options, value, strict=True))
        if not isinstance(value, dict):
            raise InputError(_("needs a number for each option"))
        given = {self.option(wording, name): as_number(number) for name, number in value.items()}
        if missing := [option for option in wording.options if option not in given]:
            raise InputError(_("has nothing for: {options}").format(options=", ".join(missing)))
        if len(value) > len(given):
            raise InputError(_("names an option twice"))
        return {option: given[option] for option in wording.options}

    def read(
        self, wording: Wording, texts: Mapping[str, str], read_number: ReadNumber
    ) -> PerOption:
        if WHOLE in texts:
            raise InputError(_("needs a number for each option"))
        return {option: read_number(text) for option, text in texts.items()}

    def split(self, wording: Wording, value: PerOption) -> PerOption:
        return value

    def series(self, wording: Wording, values: Sequence[PerOption]) -> dict[str, list[float]]:
        return {option: [value[option] for value in values] for option in wording.options}

    def summarise(
        self, wording: Wording, values: Sequence[PerOption], *, total: int, seed: int
    ) -> dict[str, Any]:
        return {
            "options": [
                OptionStatistics(option=option, **dict(describe(numbers)))
                for option, numbers in self.series(wording, values).items()
            ]
        }


class Ranking(NumberPerOption):
    label = N_("Ranking")
    rules = (Rule(name="w"),)

    def clean(self, wording: Wording, value: Any) -> PerOption:
        if isinstance(value, list) and all(isinstance(name, str) for name in value):
            order = [self.option(wording, name) for name in value]
            if len(set(order)) < len(order):
                raise InputError(_("names an option twice"))
            value = {option: rank for rank, option in enumerate(order, 1)}
        ranks = self.numbers(wording, value)
        for rank, times in Counter(ranks.values()).items():
            if rank not in range(1, len(ranks) + 1):
                cause = _("ranks are whole numbers from 1 to {last}")
                raise InputError(cause.format(last=len(ranks)))
            if times > 1:
                raise InputError(_("rank {rank} is repeated").format(rank=int(rank)))
        return {option: int(rank) for option, rank in ranks.items()}

    def describe(self, wording: Wording, value: PerOption) -> str:
        order = sorted(value, key=value.__getitem__)
        return ", ".join(f"{rank}. {option}" for rank, option in enumerate(order, 1))

    def summarise(
        self, wording: Wording, values: Sequence[PerOption], *, total: int, seed: int
    ) -> dict[str, Any]:
        table = [[value[option] for option in wording.options] for value in values]
        concordance = kendall_w(table, seed=seed, per_rater=False)
        options = super().summarise(wording, values, total=total, seed=seed)
        return {**options, "concordance": concordance}

    def judge(
        self, wording: Wording, values: Sequence[PerOption], summary: Summary, terms: Terms
    ) -> Verdict:
        found = summary.concordance
        assert found and found.w is not None and found.p is not None
        agreed = found.w >= terms.rule.limit - SLACK and found.p <= terms.significance
        return Verdict.of("agreed" if agreed else "no_consensus", terms.rule, found.w)


class Shares(NumberPerOption):
    label = N_("Shares that sum to 1")
    rules = (Rule(name="iqr", threshold=0.1), Rule(name="cv"))

    def clean(self, wording: Wording, value: Any) -> PerOption:
        """Kept as given; the rescaling of rounded shares is left to the analysis."""
        shares = self.numbers(wording, value)
        if min(shares.values()) < 0:
            raise InputError(_("a share cannot be negative"))
        rescale_shares(list(shares.values()))
        return shares

    def read(
        self, wording: Wording, texts: Mapping[str, str], read_number: ReadNumber
    ) -> PerOption:
        """Fractions or percentages: the sum tells which. An empty part is 0."""
        bare = {option: text.removesuffix("%") for option, text in texts.items()}
        shares = dict.fromkeys(wording.options, 0.0) | super().read(wording, bare, read_number)
        total = math.fsum(as_number(share) for share in shares.values())
        if total < 2 and bare == texts:
            return shares
        if abs(total / 100 - 1) > SHARE_TOLERANCE + 1e-12:
            cause = _("the shares sum to {sum}%, not 100%")
            raise InputError(cause.format(sum=format_number(total, 6)))
        return {option: float(Decimal(repr(share)) / 100) for option, share in shares.items()}

    def write(self, wording: Wording, value: PerOption | None) -> list[str]:
        in_percent = value and {o: float(Decimal(repr(share)) * 100) for o, share in value.items()}
        boxes = super().write(wording, in_percent)
        # Some fractions of 17 digits have no exact percentage, and must not drift when resent.
        is_exact = (
            not value
            or self.read(
                wording, dict(zip(wording.options, boxes, strict=True)), parse_typed_number
            )
            == value
        )
        return boxes if is_exact else super().write(wording, value)

    def describe(self, wording: Wording, value: PerOption) -> str:
        return "; ".join(f"{o} {format_number(100 * value[o], 12)}%" for o in wording.options)

    def series(self, wording: Wording, values: Sequence[PerOption]) -> dict[str, list[float]]:
        rescaled = [dict(zip(v, rescale_shares(list(v.values())), strict=True)) for v in values]
        return super().series(wording, rescaled)

    def judge(
        self, wording: Wording, values: Sequence[PerOption], summary: Summary, terms: Terms
    ) -> Verdict:
        """The panel agrees on the shares when it agrees on the most disputed one."""
        verdicts = [judge_spread(option, terms.rule) for option in summary.options]
        return max(verdicts, key=lambda verdict: verdict.measure or 0)
