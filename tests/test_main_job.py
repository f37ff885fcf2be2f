"""The product's main job, over HTTP, with the real worker, broker and database."""

import re

import pytest
import requests
from pytest import approx

pytestmark = pytest.mark.service


def test_two_rounds_of_replicats(reference, service):
    files = [reference / f"delphi/replicats_round{number}.csv" for number in (1, 2)]
    keys = files[0].read_text().splitlines()[0].split(",")[1:]
    items = [{"key": key, "text": key, "type": "number"} for key in keys]
    study = f"studies/{service.post('studies/', {'title': 'repliCATS', 'items': items})['id']}/"
    for file, w in zip(files, (0.41987952, 0.60840081), strict=True):
        round = f"{study}rounds/{service.post(f'{study}rounds/')['number']}/"
        service.api("POST", f"{round}import/", 200, files={"file": (file.name, file.read_bytes())})
        service.post(f"{round}close/", expect=202)
        assert service.result(round)["sections"][0]["concordance"]["w"] == approx(w, abs=1e-8)
    assert service.get(f"{study}panelists/")["count"] == 25


def test_a_worker_calculates(service):
    body = {"kind": "forecast", "inputs": {"mechanics": [1.2, 1.5, 1.3]}}
    job = service.post("calculations/", body, expect=202)
    assert service.result(f"calculations/{job['id']}/")["alpha_k"] == approx(0.75)


def test_a_worker_computes_the_demo(service):
    (demo,) = service.get("studies/?search=voltmeter+made-up")["results"]
    forecast = service.result(f"studies/{demo['id']}/rounds/3/")["forecast"]
    assert forecast["a0"] == approx(1.1e-5 * forecast["alpha_e"] * 3 / 3.5)


def test_the_demos_simulations_and_plan_finish(service):
    batch = service.get("batches/?name=measured")["results"][0]["id"]
    runs = service.get(f"batches/{batch}/")["runs"]
    means = [service.result(f"simulations/{run['id']}/", 120)["mean_seconds"] for run in runs]
    assert means == approx([16.64, 22.19, 27.73], rel=0.005)
    assert service.get("schedules/?paused=true")["count"] == 1
    assert service.result("calculations/1/")


def test_pages_have_their_styles_scripts_and_translations(service):
    link = service.get("studies/1/panelists/")["results"][0]["link"]
    page = requests.get(link, headers={"Accept-Language": "pl"}, timeout=60).text
    assert "Podsumowanie końcowe" in page
    files = re.findall(r'"(/static/[^"]+)"', page)
    assert {name.rpartition(".")[2] for name in files} == {"css", "js", "svg"}
    assert all(requests.get(service.url + name, timeout=60).ok for name in files)
