"""Relphi's settings and routes, with one bare view added as the load benchmark's peer."""

from django.http import HttpResponse
from django.urls import include, path
from django.utils.functional import lazy
from django.views.decorators.csrf import csrf_exempt

from config.settings import *  # noqa: F403

ROOT_URLCONF = __name__


def routes() -> list:
    bare = csrf_exempt(lambda request: HttpResponse(b"{}"))
    return [path("bare/api/v1/panel/answers/", bare), path("", include("config.urls"))]


urlpatterns = lazy(routes, list)()  # the apps are not loaded yet when the settings are
