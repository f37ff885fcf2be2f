"""Hand a calculation to the workers."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from calculations import __version__
from calculations.errors import InputError
from calculations.jobs.life_cycle import enqueue
from calculations.kinds import KINDS
from calculations.models import Calculation
from calculations.sources import write_out


def submit_calculation(*, owner: User, kind: str, inputs: Any) -> Calculation:
    schema = KINDS[kind].inputs
    try:
        complete = schema.parse(write_out(inputs, owner=owner)).model_dump(
            mode="json", by_alias=True
        )
    except InputError as error:
        raise error.within("inputs") from None
    with transaction.atomic():
        calculation = Calculation.objects.create(owner=owner, kind=kind, inputs=complete)
        enqueue(calculation)
    return calculation


def compute_result(calculation: Calculation) -> dict[str, Any]:
    kind = calculation.declaration
    result = kind.calculate(kind.inputs.parse(calculation.inputs))
    return {"result": result.to_document(), "version": __version__}
