"""The admin. It changes nothing itself: its forms and actions call the verbs."""

from surveys.admin import field_data, panel, questionnaire, rounds, studies

__all__ = ["field_data", "panel", "questionnaire", "rounds", "studies"]
