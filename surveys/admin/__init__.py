"""The admin. It changes nothing itself: its forms and actions call the verbs."""

from surveys.admin import panel, questionnaire, rounds, studies

__all__ = ["panel", "questionnaire", "rounds", "studies"]
