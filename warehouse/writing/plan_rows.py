"""Adds and deletes a plan's rows, in a table of their own or in the one that small tables share."""

from collections.abc import Mapping

from crossfill.warehouse.storage.database import Connection

IN_SMALL_ROWS = (
    *("parts", "trucks", "dcs", "lanes", "fleet", "stops"),
    *("order_totals", "dc_totals", "explained_plans"),
)


def insert_rows(
    db: Connection, table: str, query: str, parameters: Mapping[str, object] | None = None
) -> None:
    """The query's columns are matched by name."""
    if table in IN_SMALL_ROWS:
        table, query = "small_rows", f"SELECT '{table}' AS kind, * FROM ({query})"
    db.execute(f"INSERT INTO _crossfill.{table} BY NAME {query}", parameters)


def delete_rows(db: Connection, table: str, plan_ids: str) -> None:
    """`plan_ids` is a query."""
    condition = f"plan_id IN ({plan_ids})"
    if table in IN_SMALL_ROWS:
        table, condition = "small_rows", f"kind = '{table}' AND {condition}"
    db.execute(f"DELETE FROM _crossfill.{table} WHERE {condition}")
