"""How every kernel is compiled."""

import contextlib
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit

# Numba's cache watches only a kernel's own file, so what it takes from others goes into its name.
_ENGINES = Path(__file__).parent
_SOURCES = [
    *sorted(_ENGINES.rglob("*.py")),
    _ENGINES / "../../calculations/methods/systems/wiring.py",
]
_FINGERPRINT = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))


def kernel(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Serial, free of the GIL, and cached beside the source or else in the user's cache."""
    function.__qualname__ += f"_{_FINGERPRINT:08x}"
    compiled = njit(**{"nogil": True, "error_model": "numpy", **options})(function)
    with contextlib.suppress(RuntimeError):  # with no folder to write to, each process compiles
        compiled.enable_caching()
    return compiled
