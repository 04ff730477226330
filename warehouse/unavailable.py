"""The faults that keep a plan out of the warehouse for now."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from crossfill.errors import CrossfillError

NO_ROOM = ("No space left on device", "Disk quota exceeded", "File too large")


class WarehouseError(CrossfillError):
    """The warehouse could not be written, and is as it was. A later try may work."""


class WarehouseBusyError(WarehouseError):
    """Another process holds the warehouse open for writing."""


def first_line(error: BaseException) -> str:
    """An error's message without the lines of detail that DuckDB adds."""
    return str(error).partition("\n")[0].rstrip(". ")


@contextmanager
def passing_on_interrupts() -> Iterator[None]:
    """DuckDB turns Ctrl-C during a query into an error, which a backfill would go on past."""
    try:
        yield
    except RuntimeError as error:
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise


@contextmanager
def explaining_write_faults(path: Path) -> Iterator[None]:
    """Turn a fault of the disk or of DuckDB into a message with a remedy."""
    try:
        with passing_on_interrupts():
            yield
    except (OSError, duckdb.Error) as error:
        if any(phrase in str(error) for phrase in NO_ROOM):
            cause = "the disk is full"
            remedy = "Free some room: as much as the file takes, if anyone has it open."
        elif isinstance(error, OSError) and error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            cause = first_line(error)
            remedy = "Let this user write to it and its folder, or choose another --warehouse."
        else:
            cause = first_line(error)
            remedy = (
                "Check the disk and the path. If the file is damaged, restore it from a backup."
            )
        raise WarehouseError(f"Cannot write {path}: {cause}. It is unchanged. {remedy}") from error
