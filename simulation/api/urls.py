from rest_framework.routers import SimpleRouter

from simulation.api.batches import BatchViewSet
from simulation.api.runs import RunViewSet
from simulation.api.schedules import ScheduleViewSet
from simulation.api.stored_models import StoredModelViewSet

router = SimpleRouter()
router.register("simulations", RunViewSet, "api-simulation")
router.register("batches", BatchViewSet, "api-batch")
router.register("schedules", ScheduleViewSet, "api-schedule")
router.register("models", StoredModelViewSet, "api-model")

urlpatterns = router.urls
