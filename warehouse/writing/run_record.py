"""One attempt at a night, from its start to its plan or its failure."""

from __future__ import annotations

import datetime
import fcntl
import io
import json
import logging
import os
import socket
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from crossfill import __version__
from crossfill.errors import CrossfillError
from crossfill.redaction import redact
from crossfill.warehouse.clock import utc_now
from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.recorded_settings import recorded_settings
from crossfill.warehouse.released import ReleasedError, is_refusal
from crossfill.warehouse.storage.database import connect, flush, storable
from crossfill.warehouse.storage.locks import OPENING
from crossfill.warehouse.storage.soundness import checked_format, is_blank
from crossfill.warehouse.unavailable import (
    WarehouseBusyError,
    WarehouseError,
    explaining_write_faults,
    passing_on_interrupts,
)
from crossfill.warehouse.writing import outbox
from crossfill.warehouse.writing.publishing import empty_outbox

if TYPE_CHECKING:
    from crossfill.night.result import NightResult
    from crossfill.schemas.settings import Settings

logger = logging.getLogger("crossfill.warehouse")


def begin_run(
    path: Path | str,
    site_name: str,
    business_date: datetime.date | None = None,
    *,
    announce: bool = True,
    replace: bool = False,
) -> Run:
    """Start a run. A damaged, foreign or newer file is refused before anything is written.

    With `announce`, the run shows as `running` at once, dead runs are marked and waiting plans are
    published. Without it, all that is left to the run's end, which saves a write to the file.
    Only with `replace` may its plan take the place of a released one.
    """
    path = Path(path).resolve()
    _refuse_unusable(path)
    run = Run(path, site_name, business_date, may_replace=replace)
    if announce:
        try:
            for attempt in empty_outbox(path):
                if attempt.status == "succeeded":
                    logger.info("Published the waiting plan for %s.", attempt.business_date)
        except WarehouseError as error:
            logger.warning("%s The run goes on, and will try again with its plan.", error)
        except BaseException as error:
            run.fail(error)
            raise
    return run


class Run:
    """A run in progress. As a context manager, it records any exception as its failure."""

    def __init__(
        self, path: Path, site_name: str, business_date: datetime.date | None, may_replace: bool
    ) -> None:
        self.path = path
        self.run_id = str(uuid.uuid4())
        self._attempt = outbox.Attempt(
            run_id=self.run_id,
            site_name=storable(site_name),
            status="running",
            started_at=utc_now().isoformat(),
            crossfill_version=__version__,
            host=socket.gethostname(),
            process_id=os.getpid(),
            business_date=business_date.isoformat() if business_date else None,
            may_replace=may_replace,
        )
        self._folder = outbox.run_folder(path, self.run_id)
        with explaining_write_faults(path):
            outbox.make_folder(path, self._folder)
            self._alive = (self._folder / "alive").open("wb")
            fcntl.flock(self._alive, fcntl.LOCK_EX)
            outbox.save(path, self._attempt)

    def describe(
        self,
        business_date: datetime.date | None = None,
        settings: Settings | None = None,
        file_hashes: Mapping[str, str] | None = None,
    ) -> None:
        """Note what is known so far, for `runs` to show should the run fail or die."""
        if self._attempt.status != "running":
            return
        if business_date is not None:
            self._attempt = replace(self._attempt, business_date=business_date.isoformat())
        if settings is not None:
            self._attempt = replace(self._attempt, settings=recorded_settings(settings))
        if file_hashes is not None:
            self._attempt = replace(self._attempt, file_hashes=json.dumps(dict(file_hashes)))
        with suppress(OSError):
            outbox.save(self.path, self._attempt)

    def publish(self, result: NightResult) -> None:
        """Make a verified result its night's current plan. After a WarehouseError, try again."""
        if self._attempt.status == "running":
            self._keep_safe(result)
        if self._attempt.status != "waiting":
            raise CrossfillError(f"Run {self.run_id} has ended as {self._attempt.status}.")
        try:
            stored = empty_outbox(self.path)
        except WarehouseError as error:
            raise type(error)(
                f"{error} The plan for {self._attempt.business_date} is safe in {self._folder}, "
                "and the next `crossfill run` publishes it without solving again."
            ) from error
        status, fault = self._outcome(stored)
        if status != "succeeded":
            self._attempt = replace(self._attempt, status=status, error=fault)
            if is_refusal(fault):
                raise ReleasedError(fault)
            raise CrossfillError(f"Run {self.run_id} failed. {fault}")

    def fail(self, error: BaseException | str, *, cancelled: bool = False) -> None:
        """Record why the run ended without a plan. A plan that is safe or published stays so."""
        if self._attempt.status != "running":
            return
        cancelled = cancelled or isinstance(error, KeyboardInterrupt)
        self._attempt = replace(
            self._attempt,
            status="cancelled" if cancelled else "failed",
            error=storable(redact(_message(error))),
            finished_at=utc_now().isoformat(),
        )
        try:
            with explaining_write_faults(self.path), self._alive:
                outbox.discard_plan(self.path, self.run_id)
                outbox.save(self.path, self._attempt)
            empty_outbox(self.path)
        except CrossfillError as fault:
            logger.warning("The failure will be recorded by the next run. %s", fault)

    def __enter__(self) -> Run:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.fail("The run ended without publishing a plan." if error is None else error)

    def _outcome(self, stored: list[outbox.Attempt]) -> tuple[str, str | None]:
        """This run's status and error. Another process may have stored it, or refused its plan."""
        for attempt in stored:
            if attempt.run_id == self.run_id:
                return attempt.status, attempt.error
        with open_for_reading(self.path) as db:
            row = db.execute(
                f"""SELECT status, error FROM _crossfill.runs
                WHERE run_id = '{self.run_id}' AND status <> 'running'"""
            ).fetchone()
        return row or ("failed", f"Its plan was deleted from {self._folder}. Run the night again.")

    def _keep_safe(self, result: NightResult) -> None:
        """Write the plan to the outbox. Once the record says `waiting`, any run can publish it."""
        from crossfill.warehouse.writing.stored_rows import plan_tables

        inputs = result.inputs
        self.describe(inputs.business_date, inputs.settings, inputs.file_hashes)
        tables = plan_tables(result)
        waiting = replace(self._attempt, status="waiting", finished_at=utc_now().isoformat())
        with explaining_write_faults(self.path):
            outbox.make_folder(self.path, self._folder)
            for name, table in tables.items():
                content = io.BytesIO()
                table.write_parquet(content)
                file = self._folder / f"{name}.parquet"
                file.write_bytes(content.getbuffer())
                flush(file)
            # Set first: were Ctrl-C to land after the save, `fail` must not take the plan back.
            running, self._attempt = self._attempt, waiting
            try:
                outbox.save(self.path, waiting)
            except OSError:
                self._attempt = running
                raise
        self._alive.close()


def _refuse_unusable(path: Path) -> None:
    if is_blank(path):
        return
    try:
        with passing_on_interrupts(), OPENING, connect(path, read_only=True) as db:
            checked_format(db, path)
    except WarehouseBusyError:
        pass  # It is checked again before it is written.
    except duckdb.Error:
        with open_for_reading(path):  # This gets past a stale log, but not past damage.
            pass


def _message(error: BaseException | str) -> str:
    if isinstance(error, str | CrossfillError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted."
    return f"{type(error).__name__}: {error}"
