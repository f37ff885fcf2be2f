"""The routes of a panelist, who has a token and no account."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import extend_schema
from rest_framework import authentication, exceptions, permissions, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.bodies import Strict, validated
from calculations.schema import Result
from surveys import panel
from surveys.analysis.responses import last_asked
from surveys.answering import answers_of, save_answers
from surveys.api.serializers import ProposalSerializer, QuestionSerializer, names
from surveys.feedback import Feedback, feedback_for, final_questions, revealed_true_values
from surveys.links import panelist_with
from surveys.models import Answer, Panelist
from surveys.proposals import propose


class PanelistAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Panelist] | None:
        scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "panelist":
            return None
        if panelist := panelist_with(token.strip()):
            return AnonymousUser(), panelist
        raise exceptions.AuthenticationFailed(_("Invalid token."))

    def authenticate_header(self, request: Request) -> str:
        return "Panelist"


class PanelistScheme(OpenApiAuthenticationExtension):
    target_class = PanelistAuthentication
    name = "panelistAuth"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        description = "`Panelist <token>`"
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": description,
        }


class IsPanelist(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return isinstance(request.auth, Panelist)


class OwnAnswers(Result):
    answers: dict[str, Any]
    comments: dict[str, str]
    dont_know: list[str]

    @classmethod
    def of(cls, own: Mapping[str, Answer]) -> "OwnAnswers":
        return OwnAnswers(
            answers={key: answer.value for key, answer in own.items() if answer.value is not None},
            comments={key: answer.comment for key, answer in own.items() if answer.comment},
            dont_know=[key for key, answer in own.items() if answer.dont_know],
        )


class PanelView(OwnAnswers):
    """The open round. Between rounds, `round` is null; once finished, `feedback` is the summary."""

    study: str
    introduction: str
    consent_text: str
    must_consent: bool
    withdrawn: bool
    finished: bool
    round: int | None
    deadline: str | None
    sections: dict[int, dict[str, str]]
    items: list[dict[str, Any]]
    feedback: dict[str, Feedback]
    true_values: dict[str, float]
    """Empty until the study is finished."""


class SavingSerializer(Strict):
    answers = serializers.DictField(required=False, help_text="By key. Null takes an answer back.")
    comments = serializers.DictField(required=False)
    dont_know = names()
    round = serializers.IntegerField(
        source="round_number", required=False, help_text="Refuse unless this round is the open one."
    )


@extend_schema(responses=PanelView, tags=["panel"])
class PanelViewSet(viewsets.ViewSet):
    authentication_classes = [PanelistAuthentication]
    permission_classes = [IsPanelist]

    def show(self, request: Any) -> Response:
        return Response(_view_of(request.auth).to_document())

    @extend_schema(request=SavingSerializer, responses=OwnAnswers)
    @action(["patch"], detail=False)
    def answers(self, request: Any) -> Response:
        """Save all of it, or nothing. The answer shows these items as they are now stored."""
        saved = save_answers(request.auth, **validated(SavingSerializer, request))
        return Response(OwnAnswers.of(saved).to_document())

    @extend_schema(request=None)
    @action(["post"], detail=False)
    def consent(self, request: Any) -> Response:
        panel.give_consent(request.auth)
        return self.show(request)

    @extend_schema(request=None)
    @action(["post"], detail=False)
    def withdraw(self, request: Any) -> Response:
        panel.withdraw(request.auth)
        return self.show(request)

    @extend_schema(request=ProposalSerializer, responses={201: ProposalSerializer})
    @action(["post"], detail=False)
    def proposals(self, request: Any) -> Response:
        proposal = propose(request.auth, **validated(ProposalSerializer, request))
        return Response(ProposalSerializer(proposal).data, status.HTTP_201_CREATED)


def _view_of(panelist: Panelist) -> PanelView:
    study = panelist.study
    round = None if panelist.withdrawn_at else study.open_round
    questions = round.questions_for(panelist.group) if round else []
    stored = answers_of(panelist, questions)
    own = {question.key: stored[question.pk] for question in questions if question.pk in stored}
    if study.finished_at:
        questions = list(final_questions(panelist).values())
    sections = {q.section: round.sections[q.section] for q in questions} if round else {}
    takes_part = not (panelist.must_consent or panelist.withdrawn_at)
    feedback = feedback_for(panelist, questions, last_asked(study.pk)) if takes_part else {}
    return PanelView(
        **dict(OwnAnswers.of(own)),
        study=study.title,
        introduction=study.introduction,
        consent_text=study.consent_text,
        must_consent=panelist.must_consent,
        withdrawn=bool(panelist.withdrawn_at),
        finished=bool(study.finished_at),
        round=round.number if round else None,
        deadline=round.deadline.isoformat() if round and round.deadline else None,
        sections={
            n: {"title": s["title"], "description": s["description"]} for n, s in sections.items()
        },
        items=list(QuestionSerializer(questions, many=True).data),
        feedback=feedback,
        true_values=revealed_true_values(study, feedback),
    )
