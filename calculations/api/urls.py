from rest_framework.routers import SimpleRouter

from calculations.api.views import CalculationViewSet

router = SimpleRouter()
router.register("calculations", CalculationViewSet, "api-calculation")

urlpatterns = router.urls
