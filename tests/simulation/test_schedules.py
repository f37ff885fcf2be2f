import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import islice

import pytest
from django.db import connection
from django.utils import timezone

from simulation.cron import due_times
from simulation.models import Batch, Firing, Run, Schedule
from simulation.schedules import fire_due_schedules

pytestmark = pytest.mark.django_db

NIGHTLY = {
    "name": "nightly",
    "cron": "30 2 * * *",
    "timezone": "Europe/Warsaw",
    "simulations": [{"kind": "firmware", "trials": 100, "sweep": {"tconst": [24, 32]}}],
}


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def create(api, due=None, **changes):
    response = api.post("/api/v1/schedules/", NIGHTLY | changes)
    assert response.status_code == 201, response.data
    if due:
        Schedule.objects.filter(pk=response.data["id"]).update(next_run_at=utc(due))
    return f"/api/v1/schedules/{response.data['id']}/"


def fired():
    return list(Firing.objects.order_by("pk").values_list("due_at", "outcome"))


@pytest.mark.parametrize(
    "dues",
    [
        # 02:30 does not exist on 29 March, and comes twice on 25 October.
        ["2026-03-28 01:30", "2026-03-29 01:00", "2026-03-30 00:30"],
        ["2026-10-24 00:30", "2026-10-25 00:30", "2026-10-26 01:30"],
    ],
)
def test_each_night_fires_once_across_a_change_of_the_clocks(api, dues):
    create(api, dues[0])
    for step in range(60 * 6):
        fire_due_schedules(now=utc(dues[0]) + timedelta(minutes=10 * step))
        Run.objects.update(status="done")
    assert fired() == [(utc(due), "started") for due in dues]


def test_a_tick_in_the_repeated_hour_does_not_go_back_to_its_first_pass():
    after = utc("2026-10-25 01:10")
    assert next(due_times("30 2 * * *", "Europe/Warsaw", after)) == utc("2026-10-26 01:30")


@pytest.mark.parametrize("start", ["2026-03-28 22:00", "2026-10-24 22:00"])
def test_an_hourly_schedule_keeps_to_real_hours(start):
    dues = list(islice(due_times("0 * * * *", "Europe/Warsaw", utc(start)), 6))
    assert dues == [utc(start) + timedelta(hours=hours) for hours in range(1, 7)]


def test_after_downtime_it_fires_once(api):
    create(api, "2026-06-01 00:30")
    for _ in range(3):
        fire_due_schedules(now=utc("2026-06-20 12:00"))
    assert fired() == [(utc("2026-06-01 00:30"), "started")]
    assert Schedule.objects.get().next_run_at == utc("2026-06-21 00:30")


@pytest.mark.django_db(transaction=True)
def test_ticks_at_the_same_moment_fire_once(api, caplog):
    create(api, "2026-06-01 00:30")
    together = threading.Barrier(6)

    def tick(_):
        together.wait()
        fire_due_schedules(now=utc("2026-06-01 00:31"))
        connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(tick, range(6)))
    assert (Firing.objects.count(), Batch.objects.count()) == (1, 1)
    assert "could not fire" not in caplog.text


def test_it_does_not_pile_up_on_its_unfinished_batch(api, work):
    address = create(api, "2126-06-01 00:30")
    fire_due_schedules(now=utc("2126-06-01 00:30"))
    fire_due_schedules(now=utc("2126-06-02 00:30"))
    assert api.post(f"{address}run/").status_code == 409
    work()
    fire_due_schedules(now=utc("2126-06-03 00:30"))
    history = api.get(f"{address}firings/").data["results"]
    assert [firing["outcome"] for firing in history] == ["started", "skipped", "started"]
    assert "has not finished" in history[1]["reason"]
    assert history[0]["seed"] != history[2]["seed"]


def test_a_firings_seed_repeats_its_batch(api):
    firing = api.post(f"{create(api)}run/").data
    order = {"simulations": NIGHTLY["simulations"], "seed": firing["seed"]}
    again = api.post("/api/v1/batches/", order).data
    first = api.get(f"/api/v1/batches/{firing['batch']}/").data
    assert [run["seed"] for run in again["runs"]] == [run["seed"] for run in first["runs"]]


def test_a_fixed_seed_is_used_at_each_firing(api):
    assert api.post(f"{create(api, seed=0)}run/").data["seed"] == "0"


def test_pausing_drops_the_due_times_and_still_allows_a_run_by_hand(api):
    address = create(api, "2020-06-01 00:30")
    assert api.post(f"{address}pause/").data["next_due_times"] == []
    fire_due_schedules(now=timezone.now())
    assert api.post(f"{address}run/").status_code == 202
    dues = api.post(f"{address}resume/").data["next_due_times"]
    assert len(dues) == 5
    assert timezone.now() < datetime.fromisoformat(dues[0]) < timezone.now() + timedelta(hours=25)
    assert fired() == [(None, "started")]


def test_only_a_change_of_timing_moves_the_next_due_time(api):
    address = create(api, "2020-06-01 00:30")
    assert api.patch(address, {"name": "other"}).data["next_run_at"] == "2020-06-01T00:30:00Z"
    changed = api.patch(address, {"cron": "0 12 1 1 *", "timezone": "Asia/Tokyo"}).data
    assert changed["next_run_at"].endswith("-01-01T03:00:00Z")
    assert api.patch(address, {"cron": "daily"}).status_code == 400


def test_simulations_that_have_become_invalid_are_recorded_and_can_be_paused(api):
    address = create(api, "2026-06-01 00:30")
    Schedule.objects.update(simulations=[{"kind": "withdrawn", "trials": 1}])
    fire_due_schedules(now=utc("2026-06-01 00:30"))
    assert Firing.objects.get().outcome == "refused"
    assert "simulations.0.kind" in Firing.objects.get().reason
    assert api.post(f"{address}pause/").data["paused"]


def test_a_deactivated_owners_schedule_starts_nothing(api, django_user_model):
    create(api, "2026-06-01 00:30")
    django_user_model.objects.update(is_active=False)
    fire_due_schedules(now=utc("2026-06-01 00:30"))
    assert fired() == [(utc("2026-06-01 00:30"), "skipped")]


def test_only_its_owner_deletes_it_and_its_batches_stay(api, facilitator, django_user_model):
    address = create(api)
    api.post(f"{address}run/")
    api.force_authenticate(django_user_model.objects.create_user("other"))
    assert api.delete(address).status_code == api.get(f"{address}firings/").status_code == 404
    api.force_authenticate(facilitator)
    assert api.delete(address).status_code == 204
    assert Batch.objects.count() == 1


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("cron", cron) for cron in ("", "61 * * * *", "* * * * * *", "0 0 30 2 *", "* * * * ²L")),
        *(("timezone", zone) for zone in ("Mars/Olympus", "Europe", "../UTC", "", "localtime")),
        ("name", " "),
        ("simulations", []),
    ],
)
def test_a_bad_schedule_is_refused_by_name(api, field, value):
    response = api.post("/api/v1/schedules/", NIGHTLY | {field: value})
    assert (response.status_code, list(response.data)) == (400, [field])


def test_a_schedules_inputs_are_checked_when_it_is_saved(api):
    simulations = [{"kind": "firmware", "trials": 1, "inputs": {"noise": 2}}]
    response = api.post("/api/v1/schedules/", NIGHTLY | {"simulations": simulations})
    assert list(response.data) == ["simulations.0.inputs.noise"]
