"""Marks a plan as handed to the docks."""

import datetime
from dataclasses import dataclass
from pathlib import Path

from crossfill.errors import InputError
from crossfill.warehouse.clock import utc_now
from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.storage.in_place import changing
from crossfill.warehouse.unavailable import WarehouseError
from crossfill.warehouse.writing import outbox
from crossfill.warehouse.writing.publishing import taking_turn


@dataclass(frozen=True)
class Release:
    """A plan that is with the docks."""

    business_date: datetime.date
    run_id: str
    trucks: int
    released_at: datetime.datetime
    is_new: bool
    """False if it had been released before."""


def release(path: Path | str, date: datetime.date | None = None) -> Release:
    """Release the night's current plan, by default the newest night's. Twice is the same as once.

    It is the plan that the file shows at the call. One that arrives later is never released unseen.
    """
    with open_for_reading(path) as db:
        date, run_id, trucks, released_at = _current_plan(db, Path(path), date)
    if released_at:
        return Release(date, run_id, trucks, released_at, is_new=False)
    path = Path(path).resolve()
    try:
        with taking_turn(path), changing(path) as db:
            _, current_run_id, _, released_at = _current_plan(db, path, date)
            if current_run_id != run_id:
                raise WarehouseError(f"A run has just replaced the plan for {date}: look at it.")
            now = utc_now()
            if released_at is None:
                db.execute(
                    f"""INSERT INTO _crossfill.releases SELECT plan_id, TIMESTAMP '{now}'
                    FROM _crossfill.current_plans WHERE business_date = DATE '{date}'"""
                )
    except WarehouseError as error:
        raise type(error)(f"The plan is not released. {error} Then release it again.") from error
    return Release(date, run_id, trucks, released_at or now, is_new=released_at is None)


def _current_plan(
    db: Connection, path: Path, date: datetime.date | None
) -> tuple[datetime.date, str, int, datetime.datetime | None]:
    which = f"WHERE business_date = DATE '{date}'" if date else ""
    plan = db.execute(
        f"""SELECT business_date, run_id, trucks, released_at, is_pruned FROM kpis {which}
        ORDER BY business_date DESC LIMIT 1"""
    ).fetchone()
    if plan and plan[4] and not plan[3]:
        raise InputError(f"The night of {plan[0]} was pruned, so it has no trucks to release.")
    if plan:
        return plan[0], plan[1], plan[2], plan[3]
    waiting = [run.date for run in outbox.read_attempts(path.resolve()) if run.status == "waiting"]
    advice = "`crossfill status` lists the recent runs."
    if date in waiting or (waiting and date is None):
        advice = "One is waiting beside the file: repeat `crossfill run` to publish it."
    raise InputError(f"{path} has no plan{f' for {date}' if date else ''} to release. {advice}")
