"""A component's law from a study: its panel's forecast, or that forecast updated by field data."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from scipy.special import gammaincinv

from calculations.errors import InputError
from calculations.jobs.models import Status
from calculations.rates import is_per_hour
from calculations.schema import Inputs
from calculations.sources import Id, Source, StoredLaw
from surveys.analysis.results import RoundResult
from surveys.field_data import updated_forecast
from surveys.models import Study

DRAWS = 1000
Rate = tuple[float | None, list[float] | None]  # per hour, with equally likely values of it


class StudyReference(Inputs):
    study: Id


class ForecastReference(StudyReference):
    """A0 of the whole device, unless one of `module`, `element` and `item` is named."""

    round: Id | Literal["latest"] = "latest"
    module: str | None = None
    element: str | None = None
    item: str | None = None


def _study(user: User, wanted: StudyReference) -> Study:
    if study := Study.objects.run_by(user).filter(pk=wanted.study).first():
        return study
    raise InputError(_("you run no study with this number"), "study")


def find_forecast(user: User, reference: Any) -> StoredLaw:
    wanted = ForecastReference.parse(reference)
    study = _study(user, wanted)
    rounds = study.rounds.filter(analysis__status=Status.DONE).select_related("analysis").reverse()
    if wanted.round != "latest":
        rounds = rounds.filter(number=wanted.round)
    elif (
        wanted.item and not study.items.filter(key=wanted.item, type__endswith="quantiles").exists()
    ):
        rounds = rounds.filter(questions__key=wanted.item)  # a settled item's last answers stand
    if not (round := rounds.first()):
        raise InputError(_("the study has no such round with a result"), "round")
    named = wanted.model_dump(include={"module", "element", "item"}, exclude_none=True)
    if len(named) > 1:
        raise InputError(_("name only one of module, element and item"))
    rate, draws = _rate_in(RoundResult.model_validate(round.result), wanted)
    if not rate:
        raise InputError(_("round {number} gives no such rate above 0").format(number=round.number))
    origin = {"study": study.pk, "title": study.title, "round": round.number, **named}
    return _exponential(rate, draws, origin)


def _rate_in(result: RoundResult, wanted: ForecastReference) -> Rate:
    forecast = result.forecast
    if wanted.item:
        item: Any = result.pooled_items.get(wanted.item) or result.items.get(wanted.item)
        if item is None or not is_per_hour(item.unit):
            raise InputError(_("must be the key of an item whose unit is 1/h"), "item")
        if item.pooled_draws:
            return float(np.median(item.pooled_draws)), item.pooled_draws
        return (item.statistics.median if item.statistics else None), None
    if forecast is None:
        raise InputError(_("is required, as the study is not a device forecast"), "item")
    if wanted.element:
        found = [
            (e.lambda_d, e.lambda_d_draws) for e in forecast.elements if e.name == wanted.element
        ]
        return found[0] if found else (None, None)
    if wanted.module:
        weights = forecast.module_weights
        share = (
            dict(zip(weights.modules, weights.shares or [], strict=False)).get(wanted.module, 0)
            if weights
            else 0
        )
        return (forecast.a0 or 0) * share, [a0 * share for a0 in forecast.a0_draws or []]
    return forecast.a0, forecast.a0_draws


def find_update(user: User, reference: Any) -> StoredLaw:
    study = _study(user, StudyReference.parse(reference))
    update = updated_forecast(study)
    posterior = update.posterior
    draws = gammaincinv(posterior.shape, (np.arange(DRAWS) + 0.5) / DRAWS) / posterior.rate
    # Shuffled, so that two studies' rates do not rise and fall together.
    shuffled = np.random.default_rng(study.pk).permutation(draws).tolist()
    origin = {
        "study": study.pk,
        "title": study.title,
        "failures": update.failures,
        "hours": update.exposure,
    }
    return _exponential(posterior.mean, shuffled, origin)


def _exponential(rate: float, draws: list[float] | None, origin: dict[str, Any]) -> StoredLaw:
    # A range on a linear scale can reach down to 0, where a law needs a rate above it.
    positive = draws and [max(draw, rate * 1e-9) for draw in draws]
    law = {"exponential": {"rate": rate, "draws": positive}}
    return StoredLaw(law, "hour", origin | {"rate per hour": rate})


def offer_forecasts(user: User) -> Iterator[tuple[str, dict[str, Any]]]:
    studies = Study.objects.run_by(user).filter(rounds__analysis__status=Status.DONE).distinct()
    for study in studies.filter(device__isnull=False)[:20]:
        reference = {"study": study.pk, "round": "latest"}
        yield _("{study}: the device, latest round").format(study=study), reference
        for part, names in (
            ("module", study.device["modules"]),
            ("element", [e["name"] for e in study.device["new_elements"]]),
        ):
            for name in names:
                label = _("{study}: {name}, latest round").format(study=study, name=name)
                yield label, reference | {part: name}


def offer_updates(user: User) -> Iterator[tuple[str, dict[str, Any]]]:
    for study in Study.objects.run_by(user).filter(field_records__isnull=False).distinct()[:20]:
        yield (
            _("{study}: the device, updated by field data").format(study=study),
            {"study": study.pk},
        )


FORECASTS = Source(find_forecast, offer_forecasts)
UPDATES = Source(find_update, offer_updates)
