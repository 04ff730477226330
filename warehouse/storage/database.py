"""Opens a DuckDB file, and copies one."""

import os
import re
import shutil
import tempfile
import uuid
from pathlib import Path
from typing import BinaryIO

import duckdb

from crossfill.warehouse.unavailable import WarehouseBusyError

Connection = duckdb.DuckDBPyConnection

# DuckDB's write-ahead logs: what a writer committed but has not yet folded into the file.
LOG_SUFFIXES = (".wal", ".wal.checkpoint", ".wal.recovery")
OLDEST_CLIENT = "v1.0.0"


def connect(path: Path, *, read_only: bool) -> Connection:
    """Open the file that is at `path` now, creating it if need be in a form that 1.x reads.

    It is attached, since `duckdb.connect(path)` would return the file as it was before a swap for
    as long as any connection in this process has that one open.
    """
    if read_only:
        options = ", READ_ONLY"
    else:
        options = ", RECOVERY_MODE 'no_wal_writes'"
        options += "" if path.exists() else f", STORAGE_VERSION '{OLDEST_CLIENT}'"
    db = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "storage_compatibility_version": OLDEST_CLIENT,
            "temp_directory": str(Path(tempfile.gettempdir(), f"crossfill-{uuid.uuid4().hex}")),
        }
    )
    try:
        db.execute("SET enable_progress_bar = false")
        db.execute(f"ATTACH {quoted(path)} AS warehouse (TYPE duckdb{options}); USE warehouse")
    except BaseException as error:
        db.close()
        if isinstance(error, duckdb.Error) and "Could not set lock" in str(error):
            holder = re.search(r"held in (.*?PID \d+\)?(?: by user [^\s.]+)?)", str(error))
            raise busy(path, holder[1] if holder else "another process") from None
        raise
    return db


def checkpoint(db: Connection) -> None:
    """Write what is committed to the disk. Closing would do it too, but hides a full disk."""
    db.execute("CHECKPOINT warehouse")


def busy(path: Path, holder: str) -> WarehouseBusyError:
    """The error that names the process which holds the file."""
    return WarehouseBusyError(
        f"{path} is open for writing in {holder}. Close that connection, or make it read-only."
    )


def quoted(text: object) -> str:
    """As an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def storable(text: str) -> str:
    """A file's name may hold bytes that are not UTF-8, which DuckDB refuses."""
    return text.encode(errors="backslashreplace").decode()


def logs_of(path: Path) -> dict[str, Path]:
    """The write-ahead logs that lie beside a file, by suffix."""
    logs = {suffix: Path(f"{path}{suffix}") for suffix in LOG_SUFFIXES}
    return {suffix: log for suffix, log in logs.items() if log.exists()}


def copy_database(source: BinaryIO, logs: dict[str, Path], target: Path) -> None:
    """Copy an open file and the given logs. Only the owner may read the copy."""
    target.touch(mode=0o600)
    source.seek(0)
    with target.open("wb") as copy:
        shutil.copyfileobj(source, copy, 1 << 20)
    for suffix, log in logs.items():
        shutil.copyfile(log, f"{target}{suffix}")


def flush(path: Path) -> None:
    """Wait until a file, or a folder's list of names, is on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def remove_database(path: Path) -> None:
    """Delete a file and its logs, if they are there."""
    for file in (*logs_of(path).values(), path):
        file.unlink(missing_ok=True)
