"""Refuses a file that is not a warehouse, or is damaged."""

from pathlib import Path

import duckdb

from crossfill.errors import InputError
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.storage.locks import OPENING
from crossfill.warehouse.storage.migrate import read_format
from crossfill.warehouse.unavailable import first_line


def is_blank(path: Path) -> bool:
    """Whether the file is missing or has no bytes. One that is not DuckDB's is refused."""
    if not path.exists():
        return True
    try:
        with OPENING, path.open("rb") as file:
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
