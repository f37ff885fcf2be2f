import json

import pytest
from django.apps import apps

from simulation.models import Batch, Firing, Run, Schedule

FORM = {
    "name": "nightly",
    "cron": "30 2 * * *",
    "timezone": "Europe/Warsaw",
    "simulations": json.dumps([{"kind": "firmware", "trials": 100}]),
}


@pytest.fixture
def schedule(admin_client, admin_user):
    admin_client.post("/admin/simulation/schedule/add/", FORM | {"owner": admin_user.pk})
    return Schedule.objects.get()


@pytest.fixture
def act(admin_client):
    def on(row, action, **fields):
        selection = {"action": action, "_selected_action": row.pk, **fields}
        admin_client.post(f"/admin/simulation/{row._meta.model_name}/", selection)

    return on


def test_every_model_has_its_pages(admin_client, schedule, act, work):
    act(schedule, "run")
    work()
    for model in apps.get_app_config("simulation").get_models():
        address = f"/admin/simulation/{model._meta.model_name}/"
        assert admin_client.get(address, {"q": "a"}).status_code == 200
        assert admin_client.get(address).status_code == 200
        assert admin_client.get(f"{address}{model.objects.get().pk}/change/").status_code == 200
    history = admin_client.get("/admin/simulation/firing/", {"schedule": schedule.pk})
    assert history.context["cl"].result_count == 1


def test_a_schedule_is_edited_through_its_verbs(admin_client, schedule):
    address = f"/admin/simulation/schedule/{schedule.pk}/change/"
    refused = admin_client.post(address, FORM | {"timezone": "Mars", "simulations": "[{}]"})
    assert set(refused.context["adminform"].form.errors) == {"timezone", "simulations"}
    admin_client.post(address, FORM | {"cron": "5 4 * * *", "timezone": "UTC"})
    assert f"{Schedule.objects.get().next_run_at:%R}" == "04:05"


def test_actions_pause_run_cancel_retry_and_delete(schedule, act):
    act(schedule, "pause")
    assert Schedule.objects.get().next_run_at is None
    act(schedule, "resume")
    assert Schedule.objects.get().next_run_at == schedule.next_run_at
    act(schedule, "run")
    act(Batch.objects.get(), "cancel")
    assert Run.objects.get().status == "cancelled"
    act(Run.objects.get(), "retry")
    assert Run.objects.get().status == "queued"
    act(schedule, "delete_selected", post="yes")
    assert (Firing.objects.count(), Batch.objects.count()) == (0, 1)
