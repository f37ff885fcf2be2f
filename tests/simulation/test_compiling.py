import runpy

import pytest

from simulation.engines.compiling import kernel


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_read_only_installation_uses_the_users_cache_or_none(
    tmp_path, monkeypatch, home_is_writable
):
    # A file in a folder's place stops even root from writing there.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").mkdir() if home_is_writable else (tmp_path / "home").touch()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "engine.py").write_text("def double(x):\n    return 2 * x\n")
    double = kernel(runpy.run_path(str(tmp_path / "engine.py"), run_name=__name__)["double"])
    assert double(21) == 42
    assert bool(list(tmp_path.rglob("*.nbi"))) == home_is_writable
