"""Remembers all that a warehouse has been seen to hold, and ends the soak if any of it is lost."""

import datetime
import sys
from collections import Counter
from pathlib import Path

import duckdb

from crossfill.warehouse import catch_up
from crossfill.warehouse.writing.outbox import read_attempts

FIGURES = "SELECT run_id, operating_cost, savings FROM runs WHERE status = 'succeeded'"
DETAIL = """SELECT run_id, business_date, sum(hash(from_dc, to_dc, sku, quantity))
    FROM run_shipments GROUP BY ALL"""
RELEASES = "SELECT run_id, released_at FROM runs WHERE released_at IS NOT NULL"
WITHOUT_ONE_PLAN = """SELECT business_date FROM runs WHERE status = 'succeeded'
    GROUP BY business_date HAVING count(*) FILTER (is_current) <> 1"""
PARTS_OF_A_NIGHT = {
    "units_shipped": ("quantity FROM shipments", "quantity FROM chains", "shipped FROM positions"),
    "shortage_after": ("units FROM shortage_reasons", "shortage_after FROM positions"),
    "trucks": ("trucks_sent FROM lane_loads",),
}


class Witness:
    """It asks as any DuckDB client would, with none of Crossfill's own recovery."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.facts: set[tuple] = set()
        self.detail: set[tuple] = set()
        self.runs: set[str] = set()
        self.waited: set[str] = set()
        self.is_migrated = False

    def check(self, pruned_before: datetime.date = datetime.date.min) -> None:
        """Each night is whole and has one plan, and only what was to be pruned is gone."""
        with duckdb.connect(self.path, read_only=True) as db:
            self.is_migrated = "is_pruned" in db.table("kpis").columns
            facts = {*db.execute(FIGURES).fetchall(), *db.execute("FROM notes").fetchall()}
            detail = set(db.execute(DETAIL).fetchall())
            if self.is_migrated:
                facts |= set(db.execute(RELEASES).fetchall())
            lost = {plan for plan in self.detail - detail if plan[1] >= pruned_before}
            if lost := lost | (self.facts - facts):
                sys.exit(f"These were lost or changed: {lost}")
            if nights := db.execute(WITHOUT_ONE_PLAN).fetchall():
                sys.exit(f"These nights have no current plan, or several: {nights}")
            self._check_sums(db)
            self.facts, self.detail = facts, detail
            self.runs |= {run_id for (run_id,) in db.execute("SELECT run_id FROM runs").fetchall()}
        for attempt in read_attempts(self.path):
            self.runs.add(attempt.run_id)
            if attempt.status == "waiting":
                self.waited.add(attempt.run_id)

    def _check_sums(self, db: duckdb.DuckDBPyConnection) -> None:
        share = "(NOT is_pruned)::INTEGER" if self.is_migrated else "1"
        sums = [
            (f"{whole} * {share}", part) for whole, of in PARTS_OF_A_NIGHT.items() for part in of
        ]
        for whole, part in (*sums, ("operating_cost", "operating_cost FROM dc_kpis")):
            torn = db.execute(
                f"""SELECT business_date FROM (
                    SELECT business_date, -{whole} AS amount FROM kpis
                    UNION ALL SELECT business_date, {part}
                ) GROUP BY business_date HAVING abs(sum(amount)) > 0.001"""
            ).fetchall()
            if torn:
                sys.exit(f"On {torn}, {part} does not add up to {whole}.")

    def settle(self) -> Counter[str]:
        """Once the outbox is emptied, `runs` has each run that began, and each safe plan is in."""
        catch_up(self.path)
        self.check()
        with duckdb.connect(self.path, read_only=True) as db:
            statuses = dict(db.execute("SELECT run_id, status FROM runs").fetchall())
        if statuses.keys() != self.runs or "running" in statuses.values():
            sys.exit(f"Of {len(self.runs)} runs, the file has {Counter(statuses.values())}.")
        if lost := {run_id for run_id in self.waited if statuses[run_id] != "succeeded"}:
            sys.exit(f"These plans were safe, but were never published: {lost}")
        return Counter({"plans that waited, and were published later": len(self.waited)})
