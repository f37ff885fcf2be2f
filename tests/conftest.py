import os
from pathlib import Path

import pytest
from celery import current_app
from django.core.cache import cache
from hypothesis import HealthCheck, settings
from rest_framework.test import APIClient

from tests.service import Service

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share an installation share a process. The longest groups start first."""
    for item in items:
        shared = {"site", "service"}.intersection(item.fixturenames)
        is_shared = shared and item.path.parent.name != "faults"
        item.add_marker(pytest.mark.xdist_group(min(shared) if is_shared else item.path.stem))
    items.sort(key=lambda item: not item.get_closest_marker("service"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("RELPHI_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure here. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def _fresh_request_counts():
    cache.clear()


@pytest.fixture(scope="session")
def reference():
    """The folder of published data sets, which belong to others and are not in the project."""
    if not os.environ.get("RELPHI_REFERENCE_DATA"):
        pytest.skip("RELPHI_REFERENCE_DATA does not name the reference data")
    return Path(os.environ["RELPHI_REFERENCE_DATA"]).resolve()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One running installation with the demo, shared by the tests that do not disturb it."""
    with Service(tmp_path_factory.mktemp("service")) as running:
        yield running.start("--demo")


@pytest.fixture
def facilitator(django_user_model):
    return django_user_model.objects.create_user("fay", password="a long password")


@pytest.fixture
def api(facilitator):
    client = APIClient()
    client.default_format = "json"
    client.force_authenticate(facilitator)
    return client


@pytest.fixture
def work_off(db):
    """Call it to do a worker's part in this process: run the task of every queued job."""
    from django.apps import apps

    from calculations.jobs.models import Job

    def run_queued_jobs():
        current_app.loader.import_default_modules()
        for model in apps.get_models():
            if issubclass(model, Job):
                for job in model.objects.filter(status="queued").order_by("pk"):
                    current_app.tasks[model.task_name](job.pk)

    return run_queued_jobs


@pytest.fixture
def signed_in(client, facilitator):
    client.force_login(facilitator)
    return client
