"""A DuckDB that can reach no file, network or extension, and what it knows of its functions."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import polars as pl

if TYPE_CHECKING:
    import duckdb

SEALED: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "temp_directory": "",
    "lock_configuration": True,
}


class SqlError(Exception):
    """DuckDB's complaint, in one line."""


@dataclass(frozen=True)
class Signature:
    """The types that one form of a function takes and gives. A macro declares none."""

    parameters: tuple[str | None, ...]
    result: str | None


def query(sql: str, rows: pl.DataFrame) -> pl.DataFrame:
    """The result of a query on `rows`, in their order."""
    import duckdb

    try:
        with _database().cursor() as db:
            db.register("rows", rows)
            return db.sql(sql).pl()
    except duckdb.Error as error:
        raise SqlError(re.sub(r"^[\w ]+ Error: ", "", str(error).splitlines()[0])) from None


def call(function: str, text: str) -> str:
    """What one of DuckDB's functions makes of a text."""
    with _database().cursor() as db:
        return db.execute(f"SELECT {function}(?::VARCHAR)", [text]).fetchall()[0][0]


@cache
def row_functions() -> dict[str, list[Signature]]:
    """The functions whose result follows from their arguments alone."""
    with _database().cursor() as db:
        forms = db.execute(
            """SELECT function_name, parameter_types, return_type FROM duckdb_functions()
            WHERE function_type = 'scalar' AND stability = 'CONSISTENT'
                OR function_type = 'macro' AND NOT regexp_matches(
                    function_name || macro_definition, '(?i)select|current_|sleep|^pg_')"""
        ).fetchall()
    functions: dict[str, list[Signature]] = {}
    for name, parameters, result in forms:
        functions.setdefault(name, []).append(Signature(tuple(parameters), result))
    return functions


@cache
def _database() -> duckdb.DuckDBPyConnection:
    import duckdb  # Slow to import, and most sites have no SQL.

    return duckdb.connect(config=SEALED)
