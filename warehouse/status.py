"""The state of a warehouse, for a monitor: its recent runs, and whether a night has its plan."""

import datetime
import json
import zoneinfo
from dataclasses import dataclass
from pathlib import Path

from crossfill.schemas.settings.operations import Schedule
from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.writing import outbox

RECENT_RUNS = 10


@dataclass(frozen=True)
class RunLine:
    """One run. Its `status` may also be `waiting`: planned, but not yet in the file."""

    run_id: str
    business_date: datetime.date | None
    status: str
    started_at: datetime.datetime
    error: str | None
    is_current: bool = False
    savings: float | None = None
    gap: float | None = None
    warnings: list[str] | None = None
    released_at: datetime.datetime | None = None
    may_replace: bool = False


@dataclass(frozen=True)
class Status:
    """Runs are listed newest first."""

    date: datetime.date
    is_day_off: bool
    recent_runs: list[RunLine]
    runs_of_night: list[RunLine]

    @property
    def current(self) -> RunLine | None:
        """The run whose plan the night has, if any."""
        return next((run for run in self.runs_of_night if run.is_current), None)


def read_status(path: Path, date: datetime.date | None = None) -> Status:
    """The runs in the file, and those that the outbox knows better. `date` defaults to today."""
    attempts = outbox.read_attempts(path.resolve())
    with open_for_reading(path) as db:
        schedule = _schedule(db)
        rows = db.execute(
            """SELECT run_id, business_date, status, started_at, error, is_current, savings, gap,
                warnings, released_at
            FROM runs"""
        ).fetchall()
    runs = {row[0]: RunLine(*row) for row in rows}
    for attempt in attempts:
        if attempt.run_id not in runs or runs[attempt.run_id].status == "running":
            started_at = datetime.datetime.fromisoformat(attempt.started_at)
            runs[attempt.run_id] = RunLine(
                attempt.run_id,
                attempt.date,
                attempt.status,
                started_at,
                attempt.error,
                may_replace=attempt.may_replace,
            )
    newest_first = sorted(runs.values(), key=lambda run: run.started_at, reverse=True)
    zone = zoneinfo.ZoneInfo(schedule.timezone) if schedule.timezone else None
    date = date or datetime.datetime.now(zone).date()
    of_night = [run for run in newest_first if run.business_date == date]
    return Status(date, schedule.is_day_off(date), newest_first[:RECENT_RUNS], of_night)


def _schedule(db: Connection) -> Schedule:
    """The schedule in the newest recorded settings. It was validated when it was recorded."""
    newest = db.execute(
        "SELECT settings FROM runs WHERE settings IS NOT NULL ORDER BY started_at DESC LIMIT 1"
    ).fetchone()
    return Schedule.model_construct(**json.loads(newest[0]).get("schedule", {}) if newest else {})
