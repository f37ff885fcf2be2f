import json
import os
import subprocess

import numpy as np
import pytest
from typer.testing import CliRunner

from calculations.errors import InputError
from config.commands import app
from tests.service import RELPHI


def simulate(*arguments):
    words = ["simulate", "firmware", "--format", "json", *map(str, arguments)]
    return json.loads(CliRunner().invoke(app, words, catch_exceptions=False).stdout)


def test_lifetimes_are_saved_in_trial_order_whatever_the_workers(tmp_path):
    alone = simulate("--trials", "6e5", "--seed", 3, "--workers", 1, "--lifetimes", tmp_path / "a")
    many = simulate("--trials", 600_000, "--seed", 3, "--workers", 4, "--lifetimes", tmp_path / "b")
    lifetimes = np.load(tmp_path / "a")
    assert alone == many
    assert np.array_equal(lifetimes, np.load(tmp_path / "b"))
    assert (len(lifetimes), lifetimes.mean()) == (600_000, pytest.approx(alone["mean_interrupts"]))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_a_precision_saves_only_the_trials_that_count(tmp_path):
    result = simulate("--trials", "1e12", "--precision", 0.05, "--lifetimes", tmp_path / "a.npy")
    lifetimes = np.load(tmp_path / "a.npy")
    assert len(lifetimes) == result["trials"] < 10**6
    assert lifetimes.mean() == pytest.approx(result["mean_interrupts"])


def test_settings_override_the_file():
    stuck = ("--set", "noise=0", "--set", "initial_state=0")
    result = simulate("examples/firmware.json", "--trials", 10, *stuck)
    assert result["mean_interrupts"] == 31 * 32 * 13


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--trials", "1e13"], "--trials: must be at most 1000000000000"),
        (["--trials", "many"], "--trials: must be a whole number"),
        (["--trials", 1, "--seed", -1], "--seed: must be at least 0"),
        (["--trials", 1, "--set", "tcpom=0"], "tcpom: must be at least 1"),
        (["--trials", 1, "--lifetimes", "no/folder.npy"], "no/folder.npy: no such file"),
        (["--trials", 1, "--lifetimes", "examples"], "examples: is not an ordinary file"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(*arguments)


def test_the_installed_command_shows_progress_and_needs_no_django():
    done = subprocess.run(
        [RELPHI, "simulate", "firmware", "--trials", "1000", "--set", "noise=0"],
        env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1", "FORCE_COLOR": "1", "TERM": "xterm"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0
    assert "9672" in done.stdout
    assert "100%" in done.stderr
    assert " django" not in done.stderr
