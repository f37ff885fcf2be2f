from typing import Any

from django.contrib.auth.models import User
from rest_framework import serializers

from calculations.api.bodies import Strict, TableUpload
from calculations.api.openapi import DocumentField
from calculations.methods.consensus import Rule
from surveys.analysis.results import RoundResult
from surveys.device import Device
from surveys.limits import MOST_ITEMS, MOST_SECTIONS
from surveys.links import link_for, token_for
from surveys.models import (
    Analysis,
    Answer,
    Event,
    Item,
    Letter,
    Panelist,
    Proposal,
    Question,
    Round,
    Section,
    Study,
)
from surveys.rounds import TIMING_FIELDS
from surveys.rules import Rules

WORDING = ["key", "type", "text", "help", "unit", "minimum", "maximum", "options", "rule"]


def names(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(), required=False, max_length=MOST_ITEMS, **options
    )


class WordingSerializer(Strict, serializers.ModelSerializer):
    options = names()
    rule = DocumentField(Rule, required=False, allow_null=True)

    class Meta:
        model = Item
        fields = [*WORDING, "true_value"]
        extra_kwargs = {"key": {"required": False, "validators": []}}
        validators: list[Any] = []


class ItemSerializer(WordingSerializer):
    section = serializers.IntegerField(source="section_id", required=False)

    class Meta(WordingSerializer.Meta):
        fields = [*WORDING, "true_value", "section", "position", "state"]


class QuestionSerializer(WordingSerializer):
    """An item as a round asks it. Panelists are sent this."""

    class Meta(WordingSerializer.Meta):
        model = Question  # type: ignore[assignment]
        fields = [*WORDING, "section"]


class SectionSerializer(Strict, serializers.ModelSerializer):
    groups = names()

    class Meta:
        model = Section
        fields = ["id", "title", "description", "groups", "position"]


class SectionWithItemsSerializer(SectionSerializer):
    items = WordingSerializer(many=True, required=False, max_length=MOST_ITEMS)  # type: ignore[call-arg]

    class Meta(SectionSerializer.Meta):
        fields = [*SectionSerializer.Meta.fields, "items"]


class StudySerializer(Strict, serializers.ModelSerializer):
    owner: Any = serializers.SlugRelatedField("username", read_only=True)
    co_facilitators = serializers.SlugRelatedField(
        "username", queryset=User.objects.all(), many=True, required=False
    )
    rules = DocumentField(Rules, required=False)
    device = DocumentField(Device, required=False, allow_null=True)

    class Meta:
        model = Study
        fields = [
            *("id", "title", "introduction", "consent_text", "language", "timezone"),
            *("owner", "co_facilitators", "rules", "device", "created_at", "finished_at"),
        ]


class WholeStudySerializer(StudySerializer):
    sections = SectionWithItemsSerializer(many=True, required=False, max_length=MOST_SECTIONS)  # type: ignore[call-arg]
    items = WordingSerializer(many=True, required=False, max_length=MOST_ITEMS)  # type: ignore[call-arg]

    class Meta(StudySerializer.Meta):
        fields = [*StudySerializer.Meta.fields, "sections", "items"]


class TitleSerializer(Strict):
    title = serializers.CharField()


class PanelistSerializer(Strict, serializers.ModelSerializer):
    pseudonym = serializers.CharField(read_only=True)
    link = serializers.SerializerMethodField()
    token = serializers.SerializerMethodField()

    class Meta:
        model = Panelist
        fields = [
            *("id", "pseudonym", "email", "name", "group", "weight", "link", "token"),
            *("consented_at", "withdrawn_at", "erased_at"),
        ]
        validators: list[Any] = []

    def get_link(self, panelist: Panelist) -> str | None:
        return link_for(panelist)

    def get_token(self, panelist: Panelist) -> str | None:
        return token_for(panelist)


class TimingSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = Round
        fields = list(TIMING_FIELDS)


class OpeningSerializer(TimingSerializer):
    items = names(help_text="The keys to ask. By default, all that are not settled or dropped.")
    settle = names(help_text="Keys to settle first: not asked again, their last answers stand.")
    drop = names(help_text="Keys to drop first.")

    class Meta(TimingSerializer.Meta):
        fields = [*TIMING_FIELDS, "items", "settle", "drop"]


class AnalysisSerializer(serializers.ModelSerializer):
    class Meta:
        model = Analysis
        fields = ["status", "error", "attempts"]


class RoundSummarySerializer(serializers.ModelSerializer):
    status = serializers.CharField(read_only=True, help_text="`open` or `closed`.")
    analysis = AnalysisSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Round
        fields = ["number", "status", "opened_at", "closed_at", *TIMING_FIELDS, "analysis"]


class RoundSerializer(RoundSummarySerializer):
    items = QuestionSerializer(source="questions", many=True, read_only=True)
    result = DocumentField(RoundResult, read_only=True, allow_null=True)

    class Meta(RoundSummarySerializer.Meta):
        fields = [*RoundSummarySerializer.Meta.fields, "sections", "items", "result"]


class AnswersUpload(TableUpload):
    expert_column = serializers.CharField(required=False)
    item_column = serializers.CharField(required=False)
    value_column = serializers.CharField(required=False)
    columns = serializers.CharField(required=False, help_text='JSON: {"header": "key"}')
    round = serializers.CharField(required=False)
    repeated = serializers.ChoiceField(["first", "last"], required=False)
    replace = serializers.BooleanField(required=False)
    dry_run = serializers.BooleanField(default=False, help_text="Check, and store nothing.")


class AnswerSerializer(serializers.ModelSerializer):
    item = serializers.CharField(source="question.key", read_only=True)
    panelist = serializers.CharField(source="panelist.pseudonym", read_only=True)

    class Meta:
        model = Answer
        fields = [
            "id",
            "item",
            "panelist",
            "value",
            "dont_know",
            "comment",
            "hidden",
            "imported",
            "saved_at",
        ]


class HidingSerializer(Strict):
    hidden = serializers.BooleanField(default=True)


class LetterSerializer(serializers.ModelSerializer):
    class Meta:
        model = Letter
        fields = [
            "id",
            "panelist",
            "purpose",
            "status",
            "error",
            "attempts",
            "created_at",
            "finished_at",
        ]


class ProposalSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = Proposal
        fields = ["id", "text", "state", "created_at"]
        read_only_fields = ["state"]


class EventSerializer(serializers.ModelSerializer):
    class Meta:
        model = Event
        fields = ["at", "actor", "action", "subject", "changes"]
