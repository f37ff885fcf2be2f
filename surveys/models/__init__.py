from surveys.models.field_data import FieldRecord
from surveys.models.mail import Letter
from surveys.models.panel import Panelist, Proposal
from surveys.models.questionnaire import Item, Section, Wording
from surveys.models.rounds import Analysis, Answer, Participant, Question, Round
from surveys.models.studies import Event, Study

__all__ = [
    "Analysis",
    "Answer",
    "Event",
    "FieldRecord",
    "Item",
    "Letter",
    "Panelist",
    "Participant",
    "Proposal",
    "Question",
    "Round",
    "Section",
    "Study",
    "Wording",
]
