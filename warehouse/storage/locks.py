"""Keeps analysts from writing to the file while it is being replaced."""

import fcntl
import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import psutil

from crossfill.warehouse.storage.database import busy, connect


@contextmanager
def holding_off_writers(path: Path) -> Iterator[BinaryIO]:
    """Open the file under the lock that a read-only DuckDB connection takes.

    Without it, whatever a writer did after the copy would be lost in the swap, and its log would
    lie beside a file that it does not belong to.
    """
    if any(file.path == str(path) and file.mode != "r" for file in psutil.Process().open_files()):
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
