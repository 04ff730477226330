"""Reads a warehouse without changing it, whoever else has it open."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from crossfill.errors import InputError
from crossfill.warehouse.storage.database import (
    Connection,
    connect,
    copy_database,
    remove_database,
)
from crossfill.warehouse.storage.migrate import FORMAT, migrate, read_format
from crossfill.warehouse.unavailable import WarehouseBusyError, first_line, passing_on_interrupts

COPY_ATTEMPTS = 3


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
    db = None
    if not is_blank(path):
        with suppress(WarehouseBusyError, duckdb.Error):
            db = connect(path.resolve(), read_only=True)
    if db is not None:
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


def is_blank(path: Path) -> bool:
    """Whether the file is missing or has no bytes. One that is not DuckDB's is refused."""
    if not path.exists():
        return True
    try:
        with path.open("rb") as file:
            header = file.read(12)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if header and header[8:] != b"DUCK":
        raise InputError(
            f"{path} is not a DuckDB file. It was left untouched. Give the path of a warehouse "
            "or of a new file, or restore it from a backup."
        )
    return not header


def checked_format(db: Connection, path: Path) -> int:
    """The format of an open warehouse, which is refused if even that cannot be read."""
    try:
        return read_format(db, path)
    except duckdb.Error as error:
        raise damaged(path, error) from error


def damaged(path: Path, error: duckdb.Error) -> InputError:
    """The error for a file that DuckDB cannot read."""
    return InputError(
        f"{path} is damaged, or was written by a newer DuckDB: {first_line(error)}. It was left "
        "untouched. Restore it from a backup, or move it away and run `crossfill backfill`."
    )


def _open_copy(path: Path, copy: Path) -> Connection:
    """Copy the file at a moment when it is still. Plans are never in its logs, so those stay."""
    for _ in range(COPY_ATTEMPTS):
        remove_database(copy)
        with path.open("rb") as file:
            before = path.stat()
            if before.st_size:
                copy_database(file, {}, copy)
        if path.stat().st_mtime_ns == before.st_mtime_ns:
            try:
                return connect(copy, read_only=False)
            except duckdb.Error as error:
                raise damaged(path, error) from error
    raise WarehouseBusyError(f"Another process keeps writing to {path}. Try again in a moment.")
