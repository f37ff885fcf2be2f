"""A panel that saves all at once. The fault test and the load benchmark share it."""

import contextlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import psutil
import requests


class Save(NamedTuple):
    panelist: str
    key: str
    value: float
    status: int | None  # None: the connection was lost
    seconds: float


class Crowd:
    def __init__(self, service, *, panelists, items):
        self.service, self.keys, self.saves = service, [f"q{n}" for n in range(items)], []
        study = {"title": "Load", "items": [{"key": key, "text": key} for key in self.keys]}
        self.study = f"studies/{service.post('studies/', study)['id']}/"
        names = "name\n" + "".join(f"E{n}\n" for n in range(panelists))
        self.panel = service.api(
            "POST", f"{self.study}panelists/import/", 201, files={"file": ("p.csv", names)}
        )
        self.round = f"{self.study}rounds/{service.post(f'{self.study}rounds/')['number']}/"

    def save_everything(self, *, interrupt_after, interrupt):
        """Each panelist saves each item once. After so many saves, `interrupt` is called."""
        start = threading.Barrier(len(self.panel))

        def answer(panelist):
            start.wait()
            for key in self.keys:
                self.saves.append(self._save(panelist, key, panelist["id"] + int(key[1:]) / 64))

        with ThreadPoolExecutor(len(self.panel)) as pool:
            answering = [pool.submit(answer, panelist) for panelist in self.panel]
            while len(self.saves) < interrupt_after and not all(each.done() for each in answering):
                time.sleep(0.01)
            interrupt()
            for each in answering:
                each.result()

    def _save(self, panelist, key, value):
        started = time.perf_counter()
        try:
            status = requests.patch(
                f"{self.service.url}/api/v1/panel/answers/",
                json={"answers": {key: value}},
                headers={"Authorization": f"Panelist {panelist['token']}"},
                timeout=90,
            ).status_code
        except requests.RequestException:
            status = None
        return Save(panelist["pseudonym"], key, value, status, time.perf_counter() - started)

    def acknowledged(self):
        return {save[:3] for save in self.saves if save.status == 200}

    def stored(self):
        rows = self.service.get(f"{self.study}export/answers/json/")
        return {(row["pseudonym"], row["item"], row["value"]) for row in rows}

    def analysed(self):
        return sum(item["n"] for item in self.service.result(self.round)["sections"][0]["items"])


def kill_everything(service):
    """kill -9 for the supervisor and each process that it started."""
    descendants = service.processes()
    service.process.kill()
    for process in descendants:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
    service.process.wait()
