import pytest

from surveys.answering import save_answers
from surveys.feedback import hide_words
from surveys.models import Answer
from surveys.questionnaire import change_item
from surveys.rounds import close_round, open_round
from tests.surveys.factories import EVERY_ANSWER, close_and_analyse


@pytest.fixture
def answered(round):
    for panelist, load, comment in zip(
        round.study.panelists.all(), (0.3, 30, 32), "zay", strict=True
    ):
        save_answers(panelist, answers=EVERY_ANSWER | {"load": load}, comments={"load": comment})
    return round


@pytest.fixture
def next_round(study, panelist, panel_api):
    def open_and_look():
        open_round(study, by=study.owner)
        return panel_api(panelist).get("/api/v1/panel/")

    return open_and_look


def test_a_panelist_sees_their_answer_the_group_and_the_comments(answered, next_round):
    close_and_analyse(answered)
    seen = next_round().json()
    load = seen["feedback"]["load"]
    assert load["own"] == {
        "value": 0.3,
        "dont_know": False,
        "comment": "z",
        "far_from_the_rest": True,
    }
    assert load["group"]["statistics"]["median"] == 30
    assert sum(each["count"] for each in load["group"]["distribution"]) == 3
    assert load["comments"] == ["a", "y", "z"]
    assert seen["feedback"]["ideas"]["comments"] == [EVERY_ANSWER["ideas"]] * 3
    assert seen["answers"] == {}


def test_nothing_in_the_feedback_points_to_a_person(answered, next_round):
    close_and_analyse(answered)
    text = next_round().content.decode()
    assert not [word for word in ("P00", "Expert", "example.org") if word in text]


def test_feedback_does_not_wait_for_the_worker(answered, next_round):
    close_round(answered, by=None)
    assert next_round().json()["feedback"]["load"]["group"]["statistics"]["median"] == 30


def test_the_answers_of_two_people_are_not_shown(answered, next_round, panelist):
    save_answers(panelist, answers={"load": None})
    close_and_analyse(answered)
    assert next_round().json()["feedback"]["load"]["group"] is None


def test_a_hidden_comment_is_not_fed_back(answered, next_round, facilitator):
    close_and_analyse(answered)
    hide_words(Answer.objects.get(comment="y"), by=facilitator)
    assert next_round().json()["feedback"]["load"]["comments"] == ["a", "z"]


def test_a_rewording_is_shown(answered, next_round, study):
    close_and_analyse(answered)
    change_item(study.items.get(key="load"), by=study.owner, text="Peak load?")
    assert next_round().json()["feedback"]["load"]["earlier_wording"] == {"text": "Load?"}
