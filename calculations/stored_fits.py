"""A component's law from one of the user's own fits: `{"fit": {"calculation": 12}}`."""

from collections.abc import Iterator
from typing import Any, Literal

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.jobs.models import Status
from calculations.models import Calculation
from calculations.schema import Inputs
from calculations.sources import Id, Source, StoredLaw

PARAMETERS = {"weibull": ("scale", "shape"), "lognormal": ("mu", "sigma"), "exponential": ("rate",)}


class FitReference(Inputs):
    calculation: Id
    law: Literal["weibull", "lognormal", "exponential"] | None = None
    """By default, the best by AIC."""


def _fits_of(user: User) -> QuerySet[Calculation]:
    return Calculation.objects.filter(owner=user, kind="fit", status=Status.DONE).defer("inputs")


def find_fit(user: User, reference: Any) -> StoredLaw:
    wanted = FitReference.parse(reference)
    result = _fits_of(user).filter(pk=wanted.calculation).values_list("result", flat=True).first()
    if result is None:
        raise InputError(_("you have no finished fit with this number"), "calculation")
    law = wanted.law or result["best"] or "exponential"
    if (fitted := result["fits"][law]) is None:
        raise InputError(_(result["fits"][f"{law}_reason"]), "law")
    parameters = {name: fitted[name] for name in PARAMETERS[law]}
    origin = {"calculation": wanted.calculation, "law": law, "time unit": result["time_unit"]}
    return StoredLaw({law: parameters}, result["time_unit"], origin | parameters)


def offer_fits(user: User) -> Iterator[tuple[str, dict[str, Any]]]:
    for number, made_at in _fits_of(user).values_list("pk", "created_at")[:20]:
        label = _("Fit {number} of {day}").format(number=number, day=made_at.date())
        yield label, {"calculation": number}


FITS = Source(find_fit, offer_fits)
