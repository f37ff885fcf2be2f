from django.urls import path
from rest_framework.routers import SimpleRouter

from surveys.api import archives, field_data, panel, panelists, rounds, studies

STUDY = r"studies/(?P<study>\d{1,18})"
ROUND = STUDY + r"/rounds/(?P<number>\d{1,9})"

router = SimpleRouter()
router.register("studies", studies.StudyViewSet, "api-study")
router.register(f"{STUDY}/sections", studies.SectionViewSet, "api-section")
router.register(f"{STUDY}/items", studies.ItemViewSet, "api-item")
router.register(f"{STUDY}/history", studies.HistoryViewSet, "api-event")
router.register(f"{STUDY}/field-data", field_data.FieldRecordViewSet, "api-field-record")
router.register(f"{STUDY}/panelists", panelists.PanelistViewSet, "api-panelist")
router.register(f"{STUDY}/proposals", panelists.ProposalViewSet, "api-proposal")
router.register(f"{STUDY}/rounds", rounds.RoundViewSet, "api-round")
router.register(f"{ROUND}/answers", rounds.AnswerViewSet, "api-answer")
router.register(f"{ROUND}/letters", rounds.LetterViewSet, "api-letter")
router.register("panel", panel.PanelViewSet, "api-panel")

urlpatterns = [
    path("panel/", panel.PanelViewSet.as_view({"get": "show"}), name="api-panel"),
    path("studies/restore/", archives.restore, name="api-study-restore"),
    path("studies/<int:study>/archive/", archives.download, name="api-study-archive"),
    *router.urls,
]
