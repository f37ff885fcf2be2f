import pytest

from simulation.models import Run
from simulation.tasks import tick


@pytest.fixture
def work(work_off):
    """Call it to do the workers' part until no run is unfinished."""

    def until_all_have_ended():
        for _ in range(200):
            tick()
            if not Run.objects.filter(status__in=["queued", "running"]).exists():
                return
            work_off()
        raise AssertionError("the runs did not end")

    return until_all_have_ended


@pytest.fixture
def short_chunks(monkeypatch):
    """Chunks of some 10,000 default trials, so that a small run has many."""
    monkeypatch.setattr("simulation.engines.firmware.sizing.CHUNK_WORK", 2**25)
    monkeypatch.setattr("simulation.engines.firmware.sizing.PILOT_WORK", 2**16)
