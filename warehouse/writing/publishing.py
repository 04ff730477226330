"""Moves the outbox into the warehouse, one process at a time."""

import datetime
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from crossfill.warehouse.storage.in_place import changing
from crossfill.warehouse.storage.locks import work_folder
from crossfill.warehouse.unavailable import WarehouseBusyError, explaining_write_faults
from crossfill.warehouse.writing import outbox
from crossfill.warehouse.writing.inserting import load
from crossfill.warehouse.writing.outbox import Attempt

logger = logging.getLogger("crossfill.warehouse")

TURN_TIMEOUT_SECONDS = 300


def catch_up(path: Path | str) -> list[datetime.date]:
    """Mark dead runs, publish the plans that wait beside the file, and return their nights."""
    path = Path(path).resolve()
    if not outbox.read_attempts(path):
        return []
    stored = empty_outbox(path)
    return sorted({run.date for run in stored if run.date and run.status == "succeeded"})


def empty_outbox(path: Path) -> list[Attempt]:
    """Store every run in the outbox at once, and return them as stored."""
    with taking_turn(path):
        return _store(path)


@contextmanager
def taking_turn(path: Path) -> Iterator[None]:
    """Be the only Crossfill process that writes to the file."""
    with explaining_write_faults(path):
        folder = outbox.make_folder(path, work_folder(path))
        # The folder's mode says who may use the lock, whoever made it.
        lock = filelock.FileLock(folder / "lock", timeout=TURN_TIMEOUT_SECONDS, mode=0o666)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise WarehouseBusyError(
                f"Another Crossfill run has been writing {path} for {TURN_TIMEOUT_SECONDS} s. "
                "`crossfill status` lists the runs: resume or end the one that is stuck."
            ) from None
        try:
            yield
        finally:
            lock.release()


def _store(path: Path) -> list[Attempt]:
    attempts = outbox.read_attempts(path)
    if not attempts:
        return []
    for attempt in attempts:
        if attempt.status == "crashed":
            outbox.discard_plan(path, attempt.run_id)
    with changing(path) as db:
        stored = load(db, path, attempts)
    for before, after in zip(attempts, stored, strict=True):
        if (before.status, after.status) == ("waiting", "failed"):
            logger.warning("Run %s of %s: %s", after.run_id, after.business_date, after.error)
        if before.status != "running":
            outbox.discard(path, before.run_id)
    outbox.sweep(path)
    return stored
