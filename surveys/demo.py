"""A three-round forecast for a digital voltmeter. Every person and answer in it is made up."""

from django.contrib.auth.models import User

from surveys.answering import save_answers
from surveys.device import ELECTRONICS, MECHANICS
from surveys.models import Study
from surveys.panel import add_panelists
from surveys.questionnaire import change_item
from surveys.rounds import close_round, open_round
from surveys.studies import create_study, finish_study

DEVICE = {
    "reference": {"failure_rate": 1.1e-5, "failure_rate_upper": 1.5e-5, "mtbf": 90_000},
    "mission_time": 8760,
    "element_groups": ["discrete", "integrated", "electromechanical", "mechanical"],
    "modules": ["power supply", "input divider", "converter", "display"],
    "new_elements": [{"name": "converter chip", "rate": 3.5e-6}],
}

# For each expert, a line per round: their own answers, then the four module counts.
# A mechanic gives Km. An electronics expert gives four shares in percent, then five gains.
MECHANICS_ANSWERS = [
    ["1.7  30 25 35 10", "1.4  38 18 32 12", "1.3  40 16 32 12"],
    ["1.0  50 10 20 20", "1.0  46 14 26 14", "1.0  45 14 28 13"],
    ["1.2  25 30 25 20", "1.2  36 22 28 14", "1.2  40 18 29 13"],
]
ELECTRONICS_ANSWERS = [
    [
        "60 20 15  5  2   4   1   1   6  45 10 35 10",
        "60 20 15 5  2   4   1   1   6  45 13 32 10",
        "60 20 15 5  2   4   1   1   6  44 14 31 11",
    ],
    [
        "40 45 10  5  4   7   2   1.5 9  20 15 55 10",
        "50 35 10 5  3   6   1.5 1.2 8  34 15 41 10",
        "55 28 12 5  2.5 5   1.3 1.2 7  38 15 36 11",
    ],
    [
        "70 10 10 10  1.5 2   2   1   3  55 20 10 15",
        "62 20 12 6  2   3   1.5 1   5  48 17 22 13",
        "60 22 12 6  2   4   1.4 1   5  45 16 27 12",
    ],
    [
        "55 30 10  5  3   3   1.5 2   5  35 35 25  5",
        "55 28 12 5  2.5 4   1.5 1.5 5  40 22 29  9",
        "56 27 12 5  2.5 4   1.5 1.3 6  41 18 30 11",
    ],
    [
        "45 25 20 10  2   5   1   1   7  40  5 30 25",
        "52 25 16 7  2   5   1.2 1   7  42 12 30 16",
    ],
]
COMMENTS = {
    (1, 1): {"km": "The moulded case has half as many screws."},
    (1, 2): {"km": "The range switch is unchanged, and that is what wears."},
    (1, 5): {"gain_2": "One converter chip replaces a board of discrete logic."},
    (1, 6): {"module_1": "Electrolytic capacitors run hot beside the transformer."},
    (2, 5): {"module_3": "The point about heat in the power supply persuaded me."},
}


def load_demo(owner: User) -> Study:
    study = create_study(
        owner=owner,
        title="Digital voltmeter (made-up demo)",
        introduction=(
            "How much more reliable will a new bench voltmeter be than the model in service? "
            "The experts and their answers are made up. The figures are computed from them."
        ),
        device=DEVICE,
    )
    roles = [MECHANICS] * len(MECHANICS_ANSWERS) + [ELECTRONICS] * len(ELECTRONICS_ANSWERS)
    people = [{"name": f"Made-up expert {n}", "group": role} for n, role in enumerate(roles, 1)]
    panel = add_panelists(study, people, by=owner)
    for number in (1, 2, 3):
        if number == 2:
            clearer = "Test leads aside, how many times more reliable will the new construction be?"
            change_item(study.items.get(key="km"), by=owner, text=clearer)
        round = open_round(study, by=owner)
        for panelist, lines in zip(panel, MECHANICS_ANSWERS + ELECTRONICS_ANSWERS, strict=True):
            if number <= len(lines):
                keys = [question.key for question in round.questions_for(panelist.group)]
                comments = COMMENTS.get((number, panelist.number))
                save_answers(panelist, answers=_answers(keys, lines[number - 1]), comments=comments)
        close_round(round, by=owner)
    finish_study(study, by=owner)
    return study


def _answers(keys: list[str], line: str) -> dict[str, object]:
    numbers = [float(word) for word in line.split()]
    values = [[n / 100 for n in numbers[:4]], *numbers[4:]] if keys[0] == "shares" else numbers
    return dict(zip(keys, values, strict=True))
