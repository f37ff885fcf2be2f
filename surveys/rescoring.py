"""Score a closed round again with today's true values, and leave its stored result alone."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from calculations.errors import StateError
from calculations.models import Calculation
from calculations.submitting import submit_calculation
from surveys.analysis.responses import load_seats
from surveys.analysis.rounds import latest_weights, load_answers
from surveys.analysis.weighting import cooke_inputs
from surveys.models import Round
from surveys.rounds import true_values_for


def score_again(round: Round, *, by: User) -> Calculation:
    if not round.closed_at:
        raise StateError(_("Round {number} is still open.").format(number=round.number))
    asked, _earlier, standing = load_answers(round)
    given = latest_weights(load_seats(round))
    inputs = cooke_inputs(round, standing | asked, true_values_for(round), given)
    if not inputs:
        raise StateError(_("This round has no ranges to score."))
    return submit_calculation(owner=by, kind="cooke", inputs=inputs)
