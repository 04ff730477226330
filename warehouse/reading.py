"""Reads a warehouse without changing it, whoever else has it open."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from crossfill.errors import InputError
from crossfill.warehouse.storage.database import (
    Connection,
    connect,
    copy_database,
    remove_database,
)
from crossfill.warehouse.storage.journal import is_being_written, overwritten_blocks, put_back
from crossfill.warehouse.storage.locks import OPENING
from crossfill.warehouse.storage.migrate import FORMAT, migrate
from crossfill.warehouse.storage.soundness import checked_format, damaged, is_blank
from crossfill.warehouse.unavailable import (
    WarehouseBusyError,
    WarehouseError,
    passing_on_interrupts,
)

COPY_ATTEMPTS, PATIENCE_SECONDS, POLL_SECONDS = 3, 30.0, 0.05


@contextmanager
def open_for_reading(path: Path | str) -> Iterator[Connection]:
    """A read-only connection that has today's views. The file is never changed.

    A file in an older format, or one that a writer holds, is read through a temporary copy.
    """
    path = Path(path)
    if not path.exists():
        raise InputError(f"There is no warehouse at {path}. `crossfill run SITE` creates one.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the file, such as {path / 'warehouse.duckdb'}.")
    with passing_on_interrupts(), _open_current(path) as db:
        yield db


@contextmanager
def _open_current(path: Path) -> Iterator[Connection]:
    if db := _connect_between_writes(path):
        with db:
            if checked_format(db, path) == FORMAT:
                yield db
                return
    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        copy = Path(folder, "copy.duckdb")
        with _open_copy(path.resolve(), copy) as db:
            migrate(db, checked_format(db, path))
        with connect(copy, read_only=True) as db:
            yield db


def _connect_between_writes(path: Path) -> Connection | None:
    """Open the file itself, once any run has finished writing. None if only a copy can be read."""
    deadline, real = time.monotonic() + PATIENCE_SECONDS, path.resolve()
    while True:
        was_being_written = is_being_written(real)
        with OPENING:
            if is_blank(path) or (not was_being_written and overwritten_blocks(real)):
                return None
            try:
                return connect(real, read_only=True)
            except duckdb.Error:
                return None
            except WarehouseBusyError:
                if not (was_being_written or is_being_written(real)) or time.monotonic() > deadline:
                    return None
        time.sleep(POLL_SECONDS)


def _open_copy(path: Path, copy: Path) -> Connection:
    """Copy the file at a moment when it is still. Plans are never in its logs, so those stay."""
    for _ in range(COPY_ATTEMPTS):
        remove_database(copy)
        try:
            with OPENING, path.open("rb") as file:
                before = path.stat()
                if before.st_size:
                    copy_database(file, {}, copy)
                    put_back(overwritten_blocks(path), copy)
        except OSError as error:
            raise WarehouseError(
                f"{path} is in an older format or open for writing, so it is read through a copy, "
                f"and that failed: {error.strerror}. Set TMPDIR to a folder with room for it."
            ) from error
        if path.stat().st_mtime_ns == before.st_mtime_ns:
            try:
                return connect(copy, read_only=False)
            except duckdb.Error as error:
                raise damaged(path, error) from error
    raise WarehouseBusyError(f"Another process keeps writing to {path}. Try again in a moment.")
