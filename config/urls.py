from django.contrib import admin
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from config.health import health

urlpatterns = [
    path("p/<token>/", health, name="panel"),
    path("s/<int:a>/", health, name="study"),
    path("s/<int:a>/<int:b>", health, name="round"),
    path("health/", health, name="health"),
    path("admin/", admin.site.urls),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", SpectacularSwaggerSplitView.as_view(), name="api-docs"),
    path("api/v1/", include("calculations.api.urls")),
    path("api/v1/", include("simulation.api.urls")),
    path("api/v1/", include("surveys.api.urls")),
]
