"""Tables for programs to read, in each of the formats that an export may have."""

import io
import json
from collections.abc import Mapping
from pathlib import Path

import polars as pl
import polars.selectors as cs

from crossfill.report.export.worksheets import new_book, sheet_names, table_sheet
from crossfill.report.formats import count

FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r\n])"


def table_files(tables: Mapping[str, pl.DataFrame], out: Path) -> dict[Path, bytes]:
    """The files that hold the tables, by their paths.

    Where a format holds only one table, the first goes to `out` and each other one beside it.
    """
    extension = out.suffix.lower()
    if extension == ".xlsx":
        return {out: _as_workbook(tables)}
    if extension == ".json":
        return {out: _as_json(tables).encode() + b"\n"}
    names = ["_".join(name.lower().split()) for name in tables]
    paths = [out, *(out.with_stem(f"{out.stem}-{name}") for name in names[1:])]
    return dict(
        zip(
            paths,
            map(_as_csv if extension == ".csv" else _as_parquet, tables.values()),
            strict=True,
        )
    )


def formula_warnings(tables: Mapping[str, pl.DataFrame]) -> list[str]:
    """Name the columns in which a CSV file differs from the tables."""
    return [
        f"{count(len(cells), 'cell')} in {column.name}, such as {cells[0]!r}, got a leading ' so "
        "that a spreadsheet does not run it as a formula. xlsx, JSON and Parquet keep text exact."
        for table in tables.values()
        for column in table.select(cs.string())
        if len(cells := column.filter(column.str.contains(FORMULA_START)))
    ]


def _without_noise(table: pl.DataFrame) -> pl.DataFrame:
    """3 × 0.1 should read 0.3 in a text file."""
    return table.with_columns(cs.float().round(9))


def _as_csv(table: pl.DataFrame) -> bytes:
    guarded = _without_noise(table).with_columns(cs.string().str.replace(FORMULA_START, "'${1}"))
    return guarded.write_csv(float_scientific=False).encode()


def _as_parquet(table: pl.DataFrame) -> bytes:
    table.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


def _as_json(tables: Mapping[str, pl.DataFrame]) -> str:
    arrays = {name: _without_noise(table).write_json() for name, table in tables.items()}
    if len(arrays) == 1:
        return arrays.popitem()[1]
    return "{" + ",".join(f"{json.dumps(name)}:{array}" for name, array in arrays.items()) + "}"


def _as_workbook(tables: Mapping[str, pl.DataFrame]) -> bytes:
    with new_book(buffer := io.BytesIO(), "Transfer orders") as book:
        for name, table in zip(sheet_names(tables, reserved=()), tables.values(), strict=True):
            table_sheet(book, name, table)
    return buffer.getvalue()
