"""Short ways to put a study into a given state, through the verbs."""

from django.core.files.uploadedfile import SimpleUploadedFile

from surveys.analysis.rounds import result_of
from surveys.answering import save_answers
from surveys.panel import add_panelists
from surveys.rounds import close_round, open_round
from surveys.studies import create_study
from surveys.tasks import analyse

EVERY_TYPE = [
    {"key": "load", "text": "Load?", "type": "number", "unit": "kg", "minimum": 0, "maximum": 2000},
    {"key": "rate", "text": "Failure rate?", "type": "rate"},
    {"key": "need", "text": "How needed?", "type": "rating", "options": ["useless", "vital"]},
    {
        "key": "order",
        "text": "Worst first?",
        "type": "ranking",
        "options": ["heat", "dust", "damp"],
    },
    {"key": "pick", "text": "Which seal?", "type": "choice", "options": ["rubber", "none"]},
    {"key": "split", "text": "Causes?", "type": "shares", "options": ["wear", "misuse"]},
    {"key": "ideas", "text": "Anything else?", "type": "text"},
]
EVERY_ANSWER = {
    "load": 1.2345678901234567,
    "rate": 1.1e-5,
    "need": 7,
    "order": {"heat": 2, "dust": 1, "damp": 3},
    "pick": "none",
    "split": {"wear": 0.335, "misuse": 0.66},
    "ideas": "=1+1, and “zażółć”\nsecond line",
}


def numbers(*keys, **fields):
    return [{"key": key, "text": f"How much {key}?", **fields} for key in keys]


def make_study(owner, items=None, *, panel=3, **fields):
    """`panel` is a number of panelists, or a list with each one's group."""
    if items is None and not {"device", "sections"} & fields.keys():
        items = numbers("a", "b")
    study = create_study(owner=owner, items=items or [], **{"title": "Pump", **fields})
    groups = [""] * panel if isinstance(panel, int) else panel
    people = [
        {"email": f"expert{n}@example.org", "name": f"Expert {n}", "group": group}
        for n, group in enumerate(groups, 1)
    ]
    add_panelists(study, people, by=owner)
    return study


def close_and_analyse(round):
    analysis = close_round(round, by=round.study.owner)
    analyse(analysis.pk)
    analysis.refresh_from_db()
    assert analysis.status == "done", analysis.error
    return result_of(round.study.rounds.get(pk=round.pk))


def play_round(study, answers, **opening):
    """One dictionary of answers for each panelist in turn. Returns the result."""
    round = open_round(study, by=study.owner, **opening)
    for panelist, given in zip(study.panelists.all(), answers, strict=False):
        declined = [key for key, value in given.items() if value == "?"]
        values = {key: value for key, value in given.items() if key not in declined}
        save_answers(panelist, answers=values, dont_know=declined)
    return close_and_analyse(round)


def column(key, *values):
    return [{} if value is None else {key: value} for value in values]


def upload(content, name="answers.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
