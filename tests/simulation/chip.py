"""The real firmware, assembled by avra and run on simavr."""

import shutil
import subprocess
from functools import cache
from importlib import resources
from pathlib import Path
from typing import NamedTuple

SOURCE = resources.files("simulation.engines.firmware") / "firmware.asm"


class Observed(NamedTuple):
    lifetime: int | None
    output_changes: int
    cycles_per_interrupt: float


def is_available():
    tools = shutil.which("avra") and shutil.which("cc")
    return bool(tools) and Path("/usr/include/simavr/sim_avr.h").exists()


def run_chip(folder, device, noise, initial_state=0):
    """`noise` has a byte for each conversion, of which the firmware should use the lowest bit."""
    image = _assemble(folder, device.tconst, device.tcpom, device.match, initial_state)
    done = subprocess.run([_harness(folder), image], input=noise, capture_output=True, check=True)
    lifetime, changes, cycles = done.stdout.split()[-3:]
    return Observed(int(lifetime) or None, int(changes), float(cycles))


@cache
def _harness(folder):
    source = Path(__file__).with_suffix(".c")
    subprocess.run(["cc", "-O2", source, "-o", folder / "chip", "-lsimavr", "-lelf"], check=True)
    return folder / "chip"


@cache
def _assemble(folder, *values):
    source = folder / f"firmware-{'-'.join(map(str, values))}.asm"
    source.write_text(SOURCE.read_text())
    names = ("TCONST", "TCPOM", "MATCH", "INITIAL_STATE")
    settings = []
    for name, value in zip(names, values, strict=True):
        settings += ["-D", f"{name}={value}"]
    subprocess.run(["avra", *settings, source.name], cwd=folder, capture_output=True, check=True)
    return source.with_suffix(".hex")
