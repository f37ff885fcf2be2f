"""The settings of one device."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from calculations.errors import InputError
from calculations.language import gettext as _
from calculations.language import gettext_noop as N_
from calculations.schema import Inputs

MULTIPLIER = 25173
INCREMENT = 13849
STATES = 2**16

# Without noise a device has met every state that it ever will by this check.
DEFAULT_HORIZON_CHECKS = STATES
MOST_HORIZON_CHECKS = 4 * STATES


def _state_or_random(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValidationError:  # which would list each branch of the union
        raise ValueError(_("must be a whole number from 0 to 65535, or “random”")) from None


InitialState = Annotated[
    Annotated[int, Field(ge=0, lt=STATES)] | Literal["random"], WrapValidator(_state_or_random)
]


class Device(Inputs):
    """An ATtiny13A with the failure firmware."""

    model_config = ConfigDict(title="FirmwareDevice")

    tconst: int = Field(24, ge=1, le=256, title=N_("Interrupts per generator step"))
    tcpom: int = Field(13, ge=1, le=256, title=N_("Generator steps per check"))
    match: int = Field(0xA7, ge=0, le=255, title=N_("Failing high byte"))
    noise: float = Field(0.5, ge=0, le=1, title=N_("Chance that a noise bit is 1"))
    initial_state: InitialState = Field(0, title=N_("Generator at reset"))
    interrupt_hz: float = Field(4800.0, ge=0.001, le=1e9, title=N_("Interrupts per second"))
    horizon: int | None = Field(None, ge=1, title=N_("Horizon, interrupts"))
    """A trial that still works after so many interrupts is censored. By default, 65,536 checks."""

    @model_validator(mode="after")
    def _horizon_is_in_reach(self) -> Self:
        if not 1 <= self.horizon_checks <= MOST_HORIZON_CHECKS:
            cause = _("must be from {least} to {most} interrupts, which is 1 to {checks} checks")
            least, checks = self.check_interrupts, MOST_HORIZON_CHECKS
            raise InputError(
                cause.format(least=least, most=least * checks, checks=checks), "horizon"
            )
        return self

    @property
    def check_interrupts(self) -> int:
        return self.tconst * self.tcpom

    @property
    def horizon_interrupts(self) -> int:
        return self.horizon or DEFAULT_HORIZON_CHECKS * self.check_interrupts

    @property
    def horizon_checks(self) -> int:
        return self.horizon_interrupts // self.check_interrupts

    @property
    def fresh_bits(self) -> int:
        """How many of the bits between two steps are still in the register at the second."""
        return min(self.tconst, 8)

    @property
    def is_noiseless(self) -> bool:
        return self.noise in (0, 1)

    @property
    def is_deterministic(self) -> bool:
        """Whether all its trials are one and the same."""
        return self.is_noiseless and self.initial_state != "random"
