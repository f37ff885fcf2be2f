"""How every kernel is compiled."""

import contextlib
from collections.abc import Callable
from typing import Any

from numba import njit


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Serial, free of the GIL, and cached beside the source or else in the user's cache."""
    compiled = njit(nogil=True, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # with no folder to write to, each process compiles
        compiled.enable_caching()
    return compiled
