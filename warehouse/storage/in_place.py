"""Changes a warehouse where it lies, which writes about as much as it adds.

No row goes to a write-ahead log. DuckDB writes the change, flushes it, and only then switches the
file's header, so the file holds all of it or none.
"""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import duckdb

from crossfill.warehouse.storage.database import Connection, checkpoint, connect, logs_of
from crossfill.warehouse.storage.journal import keep_blocks, open_journal, recover
from crossfill.warehouse.storage.locks import OPENING, is_open_elsewhere, modes_open_here
from crossfill.warehouse.storage.migrate import FORMAT, read_format
from crossfill.warehouse.storage.soundness import is_blank
from crossfill.warehouse.storage.swap import rewriting, try_clearing_draft
from crossfill.warehouse.unavailable import WarehouseBusyError

COPIED_BYTES_A_SECOND, MOST_PATIENCE_SECONDS, POLL_SECONDS = 100e6, 10.0, 0.1


@contextmanager
def changing(path: Path) -> Iterator[Connection]:
    """Yield the warehouse in a transaction, which is on the disk if the block ends well.

    A copy takes the file's place instead if it is open elsewhere, is new or in an older format, or
    has a log or a second name. The caller holds the writers' lock, and `path` is resolved.
    """
    with OPENING:
        recover(path)
        try:
            with _in_place(path) as db:
                if db:
                    with _transaction(db):
                        yield db
                    return
        except BaseException:
            with suppress(OSError, WarehouseBusyError):
                recover(path)
            raise
    with rewriting(path) as db, _transaction(db):
        yield db


@contextmanager
def _transaction(db: Connection) -> Iterator[None]:
    db.begin()
    yield
    db.commit()
    checkpoint(db)


@contextmanager
def _in_place(path: Path) -> Iterator[Connection | None]:
    if (
        modes_open_here(path)
        or is_blank(path)
        or not try_clearing_draft(path)
        or path.stat().st_nlink > 1
        or not os.access(path, os.W_OK, effective_ids=True)
    ):
        yield None
        return
    # The handle outlives the connection, since closing it would end DuckDB's lock.
    with open_journal(path) as journal, path.open("rb") as file, ExitStack() as stack:
        if db := _connect_alone(path, file, journal):
            stack.enter_context(db)
            if _is_current(db, path):
                keep_blocks(db, file, journal)
                yield db
                return
        yield None


def _connect_alone(path: Path, file: BinaryIO, journal: BinaryIO) -> Connection | None:
    """Wait for a reader to leave, but for no longer than a copy would take."""
    patience = min(path.stat().st_size / COPIED_BYTES_A_SECOND, MOST_PATIENCE_SECONDS)
    deadline = time.monotonic() + patience
    while not logs_of(path):
        # Some network file systems say so of every file, even of the journal.
        if not is_open_elsewhere(file) or is_open_elsewhere(journal):
            try:
                return connect(path, read_only=False)
            except duckdb.Error:
                break  # Working on a copy finds out what is wrong, and says so.
            except WarehouseBusyError:
                pass
        if time.monotonic() > deadline:
            break
        time.sleep(POLL_SECONDS)
    return None


def _is_current(db: Connection, path: Path) -> bool:
    try:
        return read_format(db, path) == FORMAT
    except duckdb.Error:
        return False
