"""Loads the outbox's runs and plans into the warehouse."""

import logging
from dataclasses import asdict, replace
from pathlib import Path

from crossfill.warehouse.clock import utc_now
from crossfill.warehouse.released import refusal_if_released
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.unavailable import first_line
from crossfill.warehouse.writing.outbox import DIED, Attempt, run_folder
from crossfill.warehouse.writing.plan_rows import insert_rows
from crossfill.warehouse.writing.truck_pairs import pair_trucks

logger = logging.getLogger("crossfill.warehouse")

TABLES_SINCE_FORMAT = {
    1: ("plans", "warnings", "parts", "trucks", "shipments", "positions", "rejected_rows"),
    2: ("dcs", "items", "lanes"),
    3: ("fleet", "routes", "stops", "loads", "overrides", "unusual", "order_totals"),
}
EXPLANATION_TABLES = ("chains", "shortage_reasons")


def load(db: Connection, path: Path, attempts: list[Attempt]) -> list[Attempt]:
    """Store each attempt and its plan, and return them as stored. Loading one twice is harmless."""
    published = {
        run_id for (run_id,) in db.execute("SELECT run_id FROM _crossfill.plans").fetchall()
    }
    stored = []
    for attempt in attempts:
        if attempt.run_id in published:
            attempt = replace(attempt, status="succeeded", error=None)
        elif attempt.status == "waiting":
            attempt = _load_plan(db, run_folder(path, attempt.run_id), attempt)
        row = asdict(attempt)
        del row["may_replace"], row["format"]
        db.execute("DELETE FROM _crossfill.runs WHERE run_id = ?", [attempt.run_id])
        db.execute(
            f"INSERT INTO _crossfill.runs ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})",
            list(row.values()),
        )
        stored.append(attempt)
    # A run that the outbox does not know was cut off from it, as when the file is restored.
    db.execute(
        """UPDATE _crossfill.runs SET status = 'crashed', error = ?
        WHERE status = 'running' AND NOT list_contains(?::VARCHAR[], run_id)""",
        [DIED, [attempt.run_id for attempt in attempts]],
    )
    return stored


def _load_plan(db: Connection, folder: Path, attempt: Attempt) -> Attempt:
    """A plan that an older release left waiting lacks the later tables, and loads all the same."""
    if not attempt.may_replace and (refusal := refusal_if_released(db, attempt.date)):
        return replace(attempt, status="failed", error=refusal)
    names = [name for since in range(attempt.format) for name in TABLES_SINCE_FORMAT[since + 1]]
    if all((folder / f"{name}.parquet").exists() for name in EXPLANATION_TABLES):
        names += EXPLANATION_TABLES
    try:
        tables = {name: _read(folder / f"{name}.parquet") for name in names}
    except (FileNotFoundError, ValueError) as error:
        # One lost plan must not hold up every later night.
        fault = f"Its plan was damaged while it waited ({first_line(error)}). Run the night again."
        return replace(attempt, status="failed", error=fault)
    _warn_of_another_site(db, attempt)
    ((plan_id,),) = db.execute(
        "SELECT coalesce(max(plan_id), 0) + 1 FROM _crossfill.plans"
    ).fetchall()
    for table, rows in tables.items():
        keys: dict[str, object] = {"plan_id": plan_id}
        if table == "plans":
            keys |= {"run_id": attempt.run_id, "published_at": utc_now()}
        columns = ", ".join(f"${name} AS {name}" for name in keys)
        db.register("incoming", rows)
        insert_rows(db, table, f"SELECT {columns}, * FROM incoming", keys)
        db.unregister("incoming")
    if "chains" in tables:
        insert_rows(db, "explained_plans", f"SELECT {plan_id} AS plan_id")
    insert_rows(db, "dc_totals", f"FROM _crossfill.dc_sums WHERE plan_id = {plan_id}")
    pair_trucks(db, plan_id)
    return replace(attempt, status="succeeded")


def _warn_of_another_site(db: Connection, attempt: Attempt) -> None:
    """Only a warning, since a site's folder may be renamed."""
    replaced = db.execute(
        """SELECT site_name FROM _crossfill.current_plans
        JOIN _crossfill.plans USING (business_date, plan_id)
        JOIN _crossfill.runs USING (business_date, run_id)
        WHERE business_date = ?::DATE AND site_name <> ?""",
        [attempt.business_date, attempt.site_name],
    ).fetchone()
    if replaced:
        logger.warning(
            "The plan of site %s for %s replaces one of site %s, which stays in run_shipments. "
            "A warehouse has one plan a night: give each site its own.",
            *(attempt.site_name, attempt.business_date, replaced[0]),
        )


def _read(file: Path) -> object:
    """Not DuckDB's `read_parquet`, which would take a `[` or `*` in the path for a pattern."""
    import pyarrow
    import pyarrow.parquet

    content = pyarrow.BufferReader(file.read_bytes())
    try:
        return pyarrow.parquet.ParquetFile(content).read()
    except OSError as error:
        raise ValueError(f"{file.name}: {error}") from error
