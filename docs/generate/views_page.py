"""Writes docs/views.md from the views' comments: `python -m docs.generate.views_page`."""

import duckdb

from crossfill.warehouse.storage.migrate import migrate

INTRODUCTION = """\
# Views

<!-- Generated: python -m docs.generate.views_page > docs/views.md -->

Each view shows the current plan of every night, but for `runs` and the `run_` views. Names, prices
and regions are those of the night. Rows come in no set order. [warehouse.md](warehouse.md) explains
fill rates, chains and reasons, and [cookbook.md](cookbook.md) has queries to start from.
The same text is in the file, as `comment` in `duckdb_views()` and `duckdb_columns()`.
"""


def reference() -> str:
    """The page, with the views in alphabetical order."""
    lines = [INTRODUCTION]
    with duckdb.connect() as db:
        migrate(db, 0)
        views = db.execute(
            """SELECT view_name, comment FROM duckdb_views()
            WHERE schema_name = 'main' AND NOT internal ORDER BY view_name"""
        ).fetchall()
        lines += [" · ".join(f"[{view}](#{view})" for view, _ in views), ""]
        for view, meaning in views:
            columns = db.execute(
                """SELECT column_name, data_type, comment FROM duckdb_columns()
                WHERE schema_name = 'main' AND table_name = ? ORDER BY column_index""",
                [view],
            ).fetchall()
            lines += [f"## {view}", "", meaning, "", "| Column | Type | Meaning |", "|---|---|---|"]
            lines += [f"| `{name}` | {kind} | {comment} |" for name, kind, comment in columns]
            lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(reference(), end="")
