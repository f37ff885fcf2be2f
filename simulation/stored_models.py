"""Save system models. They are stored as written, with their references to stored laws."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import Field

from calculations.errors import InputError, StateError
from calculations.models import StoredModel
from calculations.schema import Inputs
from calculations.sources import write_out
from simulation.engines.system.model import SimulatedSystem
from simulation.orders import Name


class ModelOrder(Inputs):
    name: Name = Field(min_length=1)
    document: dict[str, Any]
    """The inputs of the kind `system`. A law may also be a `fit`, a `forecast` or an `update`."""
    revision: int | None = None
    """The revision that was edited. If there is a later one, the change is refused."""


def check_model(document: Any, *, owner: User) -> SimulatedSystem:
    """By the simulation's rules, which allow all that the exact solver does and more."""
    if isinstance(document, dict) and "model" in document:
        raise InputError(_("a saved model cannot refer to another"), "model")
    return SimulatedSystem.parse(write_out(document, owner=owner))


def save_model(
    *, owner: User, order: ModelOrder, replacing: StoredModel | None = None
) -> StoredModel:
    try:
        check_model(order.document, owner=owner)
    except InputError as error:
        raise error.within("document") from None
    fields = {"name": order.name, "document": order.document}
    if replacing is None:
        return StoredModel.objects.create(owner=owner, **fields)
    unchanged = StoredModel.objects.filter(
        pk=replacing.pk, revision=order.revision or replacing.revision
    )
    if not unchanged.update(**fields, revision=F("revision") + 1, changed_at=timezone.now()):
        raise StateError(_("The model has been changed elsewhere since you opened it."))
    replacing.refresh_from_db()
    return replacing
