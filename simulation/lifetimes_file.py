"""Save lifetimes as they are drawn, so that memory does not grow with them."""

import errno
import os
import shutil
import threading
from pathlib import Path
from typing import Self

import numpy as np
from numpy.lib import format as npy

HEADER_BYTES = 128  # NumPy pads the header of any one-dimensional array of numbers to this
LIFETIME_BYTES = 8


class LifetimesFile:
    """A .npy file that takes its name only when it is complete."""

    def __init__(self, path: Path, fewest_trials: int) -> None:
        if path.exists() and not path.is_file():
            raise OSError(errno.EINVAL, "is not an ordinary file")
        if fewest_trials * LIFETIME_BYTES > shutil.disk_usage(path.parent).free:
            gigabytes = fewest_trials * LIFETIME_BYTES / 1e9
            raise OSError(errno.ENOSPC, f"there is no room for {gigabytes:,.1f} gigabytes")
        self._path = path
        self._draft = path.with_name(f"{path.name}.{os.getpid()}.part")
        self._file = self._draft.open("wb")
        self._writing = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._draft.unlink(missing_ok=True)
        self._file.close()

    def write(self, first_trial: int, lifetimes: np.ndarray) -> None:
        with self._writing:
            self._type = lifetimes.dtype
            self._file.seek(HEADER_BYTES + first_trial * lifetimes.itemsize)
            self._file.write(lifetimes.data)

    def complete(self, trials: int) -> None:
        self._file.truncate(HEADER_BYTES + trials * self._type.itemsize)
        self._file.seek(0)
        header = {"descr": self._type.str, "fortran_order": False, "shape": (trials,)}
        npy.write_array_header_1_0(self._file, header)
        self._file.close()
        self._draft.replace(self._path)
