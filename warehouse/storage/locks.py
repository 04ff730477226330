"""Keeps writers and readers of the file out of each other's way."""

import fcntl
import os
import signal
import struct
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import psutil

from crossfill.warehouse.storage.database import busy, connect

OPENING = threading.RLock()
"""Held to open the file, and to write in place. DuckDB's lock does not stop another thread, and it
ends when the process closes any handle on the file."""


def work_folder(path: Path) -> Path:
    """The folder beside a warehouse that holds its lock, its draft and its outbox."""
    return Path(f"{path}.work")


def is_locked(file: Path) -> bool:
    """Whether a live process has locked one of the work folder's files."""
    try:
        with file.open("rb") as handle:
            fcntl.flock(handle, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:
        return True
    return False


def modes_open_here(path: Path) -> set[str]:
    """The modes in which this very process has the file open."""
    return {file.mode for file in psutil.Process().open_files() if file.path == str(path)}


def is_open_elsewhere(file: BinaryIO) -> bool:
    """Whether there is another handle on the file, even one with no lock, such as a backup's.

    Linux grants a lease only if there is none. It tells only the file's owner, or root.
    """
    if not hasattr(fcntl, "F_SETLEASE"):
        return False
    try:
        # The usual signal for a broken lease would end the process. This one is ignored.
        fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


@contextmanager
def holding_off_writers(path: Path) -> Iterator[BinaryIO]:
    """Open the file under the lock that a read-only DuckDB connection takes.

    Without it, whatever a writer did after the copy would be lost in the swap, and its log would
    lie beside a file that it does not belong to.
    """
    if modes_open_here(path) - {"r"}:
        raise busy(path, f"this very process (PID {os.getpid()})")
    with path.open("rb") as file:
        try:
            _lock_shared(file)
        except (BlockingIOError, PermissionError):
            connect(path, read_only=True).close()  # DuckDB's refusal names the holder.
            raise busy(path, "another process") from None
        yield file


def _lock_shared(file: BinaryIO) -> None:
    # A plain POSIX lock ends when the process closes any handle on the file. Linux's does not.
    if hasattr(fcntl, "F_OFD_SETLK"):
        whole_file = struct.pack("hhqqi4x", fcntl.F_RDLCK, os.SEEK_SET, 0, 0, 0)
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, whole_file)
    else:
        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
