"""Brings a warehouse to today's format, by the numbered files in migrations/."""

import logging
import re
from pathlib import Path

from crossfill import __version__
from crossfill.errors import InputError
from crossfill.warehouse.clock import utc_now
from crossfill.warehouse.storage.database import Connection, quoted

logger = logging.getLogger("crossfill.warehouse")

# The files that share their first three digits are one migration.
SCRIPTS = sorted((Path(__file__).parents[1] / "migrations").glob("*.sql"))
FORMAT = int(SCRIPTS[-1].name[:3])

OBJECTS = """
    SELECT table_schema, table_name, table_type FROM information_schema.tables
    WHERE table_catalog = current_database()
"""
COMMENTS = """
    SELECT view_name, 'VIEW ' || view_name, comment FROM duckdb_views()
    WHERE database_name = current_database() AND schema_name = 'main'
    UNION ALL
    SELECT table_name, 'COLUMN ' || table_name || '.' || column_name, comment FROM duckdb_columns()
    WHERE database_name = current_database() AND schema_name = 'main'
"""


def read_format(db: Connection, path: Path) -> int:
    """The file's format, or 0 if it holds nothing. Another program's or a newer one is refused."""
    objects = db.execute(OBJECTS).fetchall()
    if not objects:
        return 0
    if ("_crossfill", "migrations", "BASE TABLE") not in objects:
        raise InputError(
            f"{path} is a DuckDB database, but not a Crossfill warehouse. It was left untouched. "
            "Give the path of a warehouse, or of a new file."
        )
    ((found, writer),) = db.execute(
        "SELECT max(format), arg_max(crossfill_version, format) FROM _crossfill.migrations"
    ).fetchall()
    if found > FORMAT:
        raise InputError(
            f"{path} was written by a newer Crossfill ({writer}, format {found}). This is "
            f"{__version__}, which knows formats up to {FORMAT}. It was left untouched. "
            "Upgrade Crossfill."
        )
    return found


def migrate(db: Connection, found: int, to: int = FORMAT) -> None:
    """Apply the migrations after format `found`. Call it on a copy, never on the live file."""
    for number in range(found + 1, to + 1):
        db.begin()
        for script in SCRIPTS:
            if int(script.name[:3]) == number:
                sql = script.read_text(encoding="utf-8")
                _make_way(db, re.findall(r"^CREATE VIEW (\w+) AS", sql, re.MULTILINE), number)
                _execute_keeping_comments(db, sql)
        db.execute(
            "INSERT INTO _crossfill.migrations VALUES (?, ?, ?)", [number, __version__, utc_now()]
        )
        db.commit()


def _execute_keeping_comments(db: Connection, sql: str) -> None:
    """Replacing a view drops its comments, and a migration restates only those that change."""
    replaced = re.findall(r"^CREATE OR REPLACE VIEW (\w+) AS", sql, re.MULTILINE)
    comments = db.execute(COMMENTS).fetchall() if replaced else []
    db.execute(sql)
    for view, subject, comment in comments:
        if view in replaced and comment:
            db.execute(f"COMMENT ON {subject} IS {quoted(comment)}")


def _make_way(db: Connection, new_views: list[str], number: int) -> None:
    """Rename any table or view of an analyst's whose name a new view needs."""
    for schema, name, kind in db.execute(OBJECTS).fetchall():
        if schema == "main" and name.lower() in new_views:
            renamed = f"{name}_before_format_{number}"
            db.execute(f"ALTER {'VIEW' if kind == 'VIEW' else 'TABLE'} {name} RENAME TO {renamed}")
            logger.warning("Crossfill now has a view %s, so yours is named %s.", name, renamed)
