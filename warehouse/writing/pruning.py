"""Drops the detail of old nights, on request, and keeps their figures."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path

from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.storage.in_place import changing
from crossfill.warehouse.storage.swap import compact
from crossfill.warehouse.unavailable import WarehouseError, explaining_write_faults
from crossfill.warehouse.writing.plan_rows import delete_rows
from crossfill.warehouse.writing.publishing import taking_turn

DETAIL = (
    *("positions", "items", "lanes", "fleet", "rejected_rows", "shortage_reasons", "chains"),
    *("shipments", "trucks", "routes", "stops", "loads", "truck_pairs"),
)
SUMMARIES = ("dcs", "dc_totals", "order_totals", "unusual", "overrides")
"""No view shows these for a replaced plan."""
MOST_UNUSED_SHARE = 0.1
"""With nothing to drop, a file is rewritten only if more of it than this is unused."""


@dataclass(frozen=True)
class Pruning:
    """What was dropped, and the file's size."""

    nights: list[datetime.date]
    replaced_plans: int
    nights_left_whole: int
    bytes_before: int
    bytes_after: int


def preview_pruning(path: Path | str, before: datetime.date) -> Pruning:
    """What `prune` would drop. Nothing is written."""
    with open_for_reading(path) as db:
        return _count(db, before, Path(path).stat().st_size)


def prune(path: Path | str, before: datetime.date) -> Pruning:
    """Drop the detail of each plan for a night before `before`, and give the space back.

    The rows go first, which takes next to no room, so that it helps even on a disk that is nearly
    full. Repeating it finishes what a kill or a fault left undone.
    """
    pruning = preview_pruning(path, before)
    path = Path(path).resolve()
    with taking_turn(path):
        if has_work := bool(pruning.nights or pruning.replaced_plans):
            with changing(path) as db:
                pruning = _count(db, before, pruning.bytes_before)
                _drop(db, before)
        try:
            with explaining_write_faults(path):
                if has_work or _unused_share(path) > MOST_UNUSED_SHARE:
                    compact(path)
        except WarehouseError as error:
            raise type(error)(
                f"The nights before {before} are pruned, and later nights will reuse their space, "
                f"but the file could not be made smaller. {error} Then prune again."
            ) from error
        return replace(pruning, bytes_after=path.stat().st_size)


def _unpruned(before: datetime.date) -> str:
    return f"""_crossfill.published ANTI JOIN _crossfill.pruned_plans USING (plan_id)
        WHERE business_date < DATE '{before}'"""


def _count(db: Connection, before: datetime.date, size: int) -> Pruning:
    plans = db.execute(f"SELECT business_date, is_current FROM {_unpruned(before)}").fetchall()
    nights = sorted(date for date, is_current in plans if is_current)
    ((whole,),) = db.execute("SELECT count(*) FROM kpis WHERE NOT is_pruned").fetchall()
    return Pruning(nights, len(plans) - len(nights), whole - len(nights), size, size)


def _drop(db: Connection, before: datetime.date) -> None:
    plans = f"SELECT plan_id FROM {_unpruned(before)}"
    for table in DETAIL:
        delete_rows(db, table, plans)
    for table in SUMMARIES:
        delete_rows(db, table, f"{plans} AND NOT is_current")
    db.execute(f"INSERT INTO _crossfill.pruned_plans {plans}")


def _unused_share(path: Path) -> float:
    with open_for_reading(path) as db:
        ((share,),) = db.execute(
            """SELECT free_blocks / greatest(total_blocks, 1) FROM pragma_database_size()
            WHERE database_name = current_database()"""
        ).fetchall()
    return share
