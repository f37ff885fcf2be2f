from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.db import connection

from calculations.errors import InputError, StateError
from surveys.answering import save_answers
from surveys.models import Analysis, Answer, Round, Study
from surveys.panel import add_panelist
from surveys.rounds import close_round, open_round
from tests.surveys.factories import close_and_analyse, make_study

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*steps):
    """What each step returned, or `"refused"`."""
    start = Barrier(len(steps))

    def run(step):
        start.wait()
        try:
            return step()
        except (InputError, StateError):
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(len(steps)) as pool:
        return list(pool.map(run, steps))


def test_of_several_closes_one_wins(round):
    outcomes = at_once(*(partial(close_round, Round.objects.get(), by=None) for _ in range(4)))
    assert (outcomes.count("refused"), Analysis.objects.count()) == (3, 1)


def test_of_several_openings_one_wins(study):
    outcomes = at_once(
        *(partial(open_round, Study.objects.get(), by=study.owner) for _ in range(4))
    )
    assert (outcomes.count("refused"), Round.objects.count()) == (3, 1)


def test_one_address_joins_once(study):
    add = partial(add_panelist, by=study.owner, email="new@example.org")
    assert at_once(*(partial(add, Study.objects.get()) for _ in range(4))).count("refused") == 3


def test_an_answer_is_analysed_or_refused(facilitator):
    study = make_study(facilitator, panel=16)
    round = open_round(study, by=facilitator)
    saves = [partial(save_answers, each, answers={"a": 1}) for each in study.panelists.all()]
    *outcomes, result = at_once(*saves, partial(close_and_analyse, round))
    assert (
        len(outcomes) - outcomes.count("refused") == result.items["a"].n == Answer.objects.count()
    )
