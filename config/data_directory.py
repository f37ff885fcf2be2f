"""Where an installation keeps its state."""

import contextlib
import hashlib
import os
import secrets
import tempfile
from pathlib import Path

LONGEST_SOCKET_PATH = 100


def data_directory() -> Path:
    directory = Path(os.environ.get("RELPHI_DATA_DIR") or "~/.relphi").expanduser().resolve()
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    return directory


def secret_key() -> str:
    """The installation's key, generated on first use."""
    path = data_directory() / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            # A link never replaces a file, so of two processes that start at once, one key wins.
            with contextlib.suppress(FileExistsError):
                path.hardlink_to(draft.name)
    return path.read_text().strip()


def broker_socket() -> Path:
    """The embedded broker's socket, in a directory that only this user can enter."""
    directory = data_directory() / "broker"
    if len(os.fsencode(directory / "socket")) > LONGEST_SOCKET_PATH:
        digest = hashlib.sha256(os.fsencode(directory)).hexdigest()[:16]
        directory = Path("/tmp") / f"relphi-{digest}"
    directory.mkdir(mode=0o700, exist_ok=True)
    if directory.parent == Path("/tmp") and directory.lstat().st_uid != os.getuid():
        raise PermissionError(f"{directory} belongs to another user.")
    return directory / "socket"
