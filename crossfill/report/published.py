"""Finds the published night that a command means, and reads its rows."""

import datetime
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from crossfill.errors import InputError


@dataclass(frozen=True)
class NightViews:
    """Queries on one night. The date is written out, as binding a parameter imports pandas."""

    db: DuckDBPyConnection
    date: datetime.date

    def select(self, columns: str, view: str, rest: str = "") -> DuckDBPyRelation:
        return self.db.sql(
            f"SELECT {columns} FROM {view} WHERE business_date = DATE '{self.date}' {rest}"
        )

    def rows(self, columns: str, view: str, rest: str = "") -> list[Any]:
        return self.select(columns, view, rest).fetchall()


def choose_night(
    db: DuckDBPyConnection, warehouse: Path, date: datetime.date | None
) -> datetime.date:
    """`date` if it has a plan, or the newest night that has one."""
    nights = [row[0] for row in db.sql("SELECT business_date FROM kpis ORDER BY 1").fetchall()]
    if date in nights or (date is None and nights):
        return date or nights[-1]
    if not nights:
        raise InputError(
            f"{warehouse} holds no published plan. `crossfill run` publishes one, and "
            "`crossfill status` shows what became of earlier runs."
        )
    span = (
        f"night is {nights[0]}" if len(nights) == 1 else f"nights are {nights[0]} to {nights[-1]}"
    )
    advice = "Choose one with --date, or run that night."
    if db.execute(f"SELECT 1 FROM runs WHERE business_date = DATE '{date}'").fetchone():
        advice = f"No run for that night has published one: see `crossfill status --date {date}`."
    raise InputError(f"{warehouse} has no plan for {date}. Its published {span}. {advice}")


def staleness_warnings(db: DuckDBPyConnection, night: datetime.date, *, newest: bool) -> list[str]:
    """Say so when a later run, of this night or of one meant to be the newest, has no plan."""
    later = db.execute(
        f"""
        SELECT business_date, arg_max(status, started_at) FROM runs
        WHERE status <> 'succeeded' AND (
            business_date = DATE '{night}' AND started_at > (
                SELECT started_at FROM runs WHERE business_date = DATE '{night}' AND is_current
            )
            OR {newest} AND business_date > DATE '{night}'
        )
        GROUP BY business_date ORDER BY business_date DESC LIMIT 1
        """
    ).fetchall()
    return [
        f"A later run of this night has published nothing (its status is {status}). "
        "This is the plan from before it."
        if date == night
        else f"This is the plan for {night}. The night of {date} has no plan: its run's status "
        f"is {status}."
        for date, status in later
    ]


def read_unusual(views: NightViews) -> list[str]:
    """A sentence for each figure that is far from its history, the whole night's first."""
    rows = views.rows("message", "unusual", "ORDER BY dc NULLS FIRST, measure")
    return [message for (message,) in rows]
