"""200 panelists save at once during a large simulation, while the round is closed under them.

Then the same again, while the whole service is killed. Everything stays on loopback. It uses
PostgreSQL and Redis if RELPHI_TEST_DATABASE_URL and RELPHI_TEST_REDIS_URL are set.
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import numpy as np

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from tests.load import Crowd, kill_everything  # noqa: E402
from tests.service import Service, wait_for  # noqa: E402

PANELISTS, ITEMS = 200, 15
SAVES = PANELISTS * ITEMS


def measure(name: str, crowd: Crowd, interrupt: Callable[[], object]) -> None:
    timed = {}

    def stop_the_clock() -> None:
        timed.update(saves=list(crowd.saves), seconds=time.perf_counter() - start)
        interrupt()

    start = time.perf_counter()
    crowd.save_everything(interrupt_after=SAVES * 2 // 3, interrupt=stop_the_clock)
    median, slow = np.quantile([save.seconds for save in timed["saves"]], [0.5, 0.99])
    statuses = dict(Counter(save.status for save in crowd.saves))
    rate = len(timed["saves"]) / timed["seconds"]
    print(f"{name:12} {rate:4.0f}/s, median {median:.2f} s, 99% {slow:.2f} s, statuses {statuses}")


def main() -> None:
    site = {"DJANGO_SETTINGS_MODULE": "benchmarks.bare_site", "PYTHONPATH": str(ROOT)}
    with tempfile.TemporaryDirectory() as directory, Service(directory, **site) as service:
        service.start()
        run = service.post("simulations/", {"kind": "firmware", "trials": 10**10}, 202)
        wait_for(lambda: service.get(f"simulations/{run['id']}/")["trials_done"], 120)
        bare, closed, killed = (Crowd(service, panelists=PANELISTS, items=ITEMS) for _ in range(3))

        bare.service = SimpleNamespace(url=f"{service.url}/bare")
        measure("bare view", bare, lambda: None)

        measure("closed", closed, lambda: service.post(f"{closed.round}close/", expect=202))
        assert {save.status for save in closed.saves} == {200, 409}
        assert closed.acknowledged() == closed.stored()
        assert closed.analysed() == len(closed.stored())
        print(f"All {closed.analysed()} acknowledged answers were analysed; the rest got 409.")

        measure("killed", killed, lambda: kill_everything(service))
        service.start(port=urlsplit(service.url).port)
        assert killed.acknowledged() <= killed.stored()
        print(
            f"All {len(killed.acknowledged())} acknowledged answers were there after the restart."
        )


if __name__ == "__main__":
    main()
