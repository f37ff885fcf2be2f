from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from calculations.jobs.admin import JobAdmin, ReadOnlyAdmin, apply_verb
from surveys.admin.base import Listing
from surveys.models import Analysis, Answer, Participant, Question, Round
from surveys.rounds import close_round


class QuestionListing(Listing):
    model = Question
    fields = ["key", "type", "text", "unit"]


class AnalysisListing(Listing):
    model = Analysis
    fields = ["status", "attempts", "error"]


@admin.register(Round)
class RoundAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "study", "status", "deadline", "closed_at"]
    list_filter = [("closed_at", admin.EmptyFieldListFilter), "closes_itself"]
    list_select_related = ["study"]
    search_fields = ["study__title"]
    inlines = [AnalysisListing, QuestionListing]
    actions = ["close"]

    @admin.action(description=_("Close the round"), permissions=["act"])
    def close(self, request: Any, rounds: QuerySet[Round]) -> None:
        apply_verb(request, rounds, partial(close_round, by=request.user))


@admin.register(Question)
class QuestionAdmin(ReadOnlyAdmin):
    list_display = ["key", "round__study", "round", "type", "text"]
    list_filter = ["type"]
    list_select_related = ["round__study"]
    search_fields = ["key", "text", "round__study__title"]


@admin.register(Answer)
class AnswerAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "question__round__study", "question__round", "value", "dont_know"]
    list_filter = ["dont_know", "hidden", "imported"]
    list_select_related = ["panelist", "question__round__study"]
    search_fields = ["question__key", "comment", "question__round__study__title"]


@admin.register(Participant)
class ParticipantAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "round__study", "round", "group", "weight"]
    list_filter = ["group"]
    list_select_related = ["panelist", "round__study"]
    search_fields = ["round__study__title", "group"]


@admin.register(Analysis)
class AnalysisAdmin(JobAdmin):
    list_display = ["__str__", "status", "attempts", "finished_at"]
    list_filter = ["status"]
    list_select_related = ["round__study"]
    search_fields = ["round__study__title", "error"]
