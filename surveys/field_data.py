"""Correct a finished forecast with the failures and operating hours seen in service."""

import math
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import InputError, StateError
from calculations.methods.update import RateUpdate, UpdateInputs, update
from calculations.rates import HOURS_PER_FIT, HOURS_PER_YEAR, is_per_hour
from surveys.analysis.results import RoundResult
from surveys.analysis.rounds import result_of
from surveys.changes import Action, assign, record
from surveys.models import FieldRecord, Study

RECORD_FIELDS = ("until", "failures", "hours", "note")
MOST_RECORDS = 5000

# The units in which a range can be a prior, by their hours.
RATE_UNITS = {"fit": HOURS_PER_FIT} | dict.fromkeys(
    ("1/year", "/year", "per year", "1/rok", "na rok"), HOURS_PER_YEAR
)
TIME_UNITS = dict.fromkeys(("h", "hour", "hours", "godz.", "godziny"), 1) | dict.fromkeys(
    ("year", "years", "lata"), HOURS_PER_YEAR
)


class Prior(NamedTuple):
    """Something that the panel forecast and field data can correct."""

    subject: str
    """An item's key, or one of `forecast.a0`, `forecast.mtbf` and `forecast.lambda_d`."""
    name: str
    rates: list[float]
    """The 5%, 50% and 95% points, per hour."""

    @property
    def is_resampled(self) -> bool:
        return self.subject.startswith("forecast.")


@transaction.atomic
def add_field_record(study: Study, *, by: User, **fields: Any) -> FieldRecord:
    study.lock()
    _require_finished(study)
    if study.field_records.count() >= MOST_RECORDS:
        raise InputError(_("A study may have at most {most} entries.").format(most=MOST_RECORDS))
    entry = FieldRecord(study=study, until=timezone.localdate(timezone=study.zone))
    changes = assign(entry, fields, allowed=RECORD_FIELDS)
    entry.save()
    record(study, by, Action.FIELD_DATA_ADDED, entry, changes)
    # From now on a further round cannot turn the data to some other rate.
    if not study.field_subject and (prior := prior_of(study)):
        choose_field_subject(study, by=by, subject=prior.subject)
    return entry


@transaction.atomic
def change_field_record(entry: FieldRecord, *, by: User, **fields: Any) -> FieldRecord:
    entry.study.lock()
    if changes := assign(entry, fields, allowed=RECORD_FIELDS):
        entry.save(update_fields=changes)
        record(entry.study, by, Action.FIELD_DATA_CHANGED, entry, changes)
    return entry


@transaction.atomic
def remove_field_record(entry: FieldRecord, *, by: User) -> None:
    entry.study.lock()
    lost = {name: [getattr(entry, name), None] for name in RECORD_FIELDS}
    record(entry.study, by, Action.FIELD_DATA_REMOVED, entry, lost)
    entry.delete()


@transaction.atomic
def choose_field_subject(study: Study, *, by: User, subject: str) -> None:
    study.lock()
    subjects = [prior.subject for prior in priors_of(study)]
    if subject not in subjects:
        cause = _("must be one of {expected}").format(expected=", ".join(subjects) or "–")
        raise InputError(cause, "subject")
    if changes := assign(study, {"field_subject": subject}, allowed=["field_subject"]):
        study.save(update_fields=changes)
        record(study, by, Action.STUDY_CHANGED, changes=changes)


def priors_of(study: Study) -> list[Prior]:
    """From the last round's result, the likeliest to be meant first."""
    last = study.rounds.exclude(closed_at=None).select_related("analysis").last()
    result = last and result_of(last)
    if not result:
        return []
    seeds = study.items.true_values()
    rates, times = [], []
    for key, item in result.pooled_items.items():
        unit, points = item.unit.casefold(), item.study_pool and item.study_pool.rising
        if key in seeds or not points or points[0] <= 0:
            continue
        if is_per_hour(unit) or unit in RATE_UNITS:
            rates.append(Prior(key, item.text, [x / RATE_UNITS.get(unit, 1) for x in points]))
        elif unit in TIME_UNITS:
            times.append(Prior(key, item.text, [1 / (x * TIME_UNITS[unit]) for x in points[::-1]]))
    return [*_forecast_priors(result), *rates, *times]


def prior_of(study: Study) -> Prior | None:
    return next((p for p in priors_of(study) if study.field_subject in ("", p.subject)), None)


def field_update(study: Study, prior: Prior | None) -> RateUpdate | None:
    """`None` before any data. With no prior, the data alone."""
    totals = study.field_records.aggregate(failures=Sum("failures"), exposure=Sum("hours"))
    if not totals["exposure"]:
        return None
    given = prior and {"quantiles": dict(zip(("q05", "q50", "q95"), prior.rates, strict=True))}
    return update(UpdateInputs.parse({"prior": given, **totals}))


def updated_forecast(study: Study) -> RateUpdate:
    """The panel's rate per hour, corrected by all the field data."""
    _require_finished(study)
    if not (prior := prior_of(study)):
        raise StateError(_("The study has no rate with a range that field data could correct."))
    if not (found := field_update(study, prior)):
        raise StateError(_("No field data have been entered."))
    return found


def _forecast_priors(result: RoundResult) -> list[Prior]:
    names = {
        "a0": _("Allowed failure flow A0"),
        "mtbf": _("Required time between failures E(T0)"),
        "lambda_d": _("Allowed rate of the new element λd"),
    }
    priors = []
    for indicator, name in names.items():
        found = getattr(result.forecast, f"{indicator}_interval", None)
        if found and found.high > found.low * (1 + 1e-6):
            # The median of a small panel's resamples can fall on an end of their interval.
            is_inside = found.low * (1 + 1e-9) < found.median < found.high * (1 - 1e-9)
            middle = found.median if is_inside else math.sqrt(found.low * found.high)
            points = [found.low, middle, found.high]
            rates = [1 / x for x in points[::-1]] if indicator == "mtbf" else points
            priors.append(Prior(f"forecast.{indicator}", name, rates))
    return priors


def _require_finished(study: Study) -> None:
    if not study.finished_at:
        raise StateError(_("Field data correct a finished forecast. Finish the study first."))
