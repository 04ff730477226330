"""A night's `shipments` as a file of transfer orders."""

import datetime
import io
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import polars.selectors as cs
from duckdb import DuckDBPyConnection

from crossfill.report.atomic_write import check_destination, check_extension, write_whole
from crossfill.report.export.workbook import build_workbook
from crossfill.report.formats import count, printable
from crossfill.report.published import choose_night, staleness_warnings
from crossfill.warehouse import open_for_reading

EXTENSIONS = (".csv", ".xlsx", ".json", ".parquet")
FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r\n])"


@dataclass(frozen=True)
class Export:
    """What was written."""

    business_date: datetime.date
    transfer_orders: int
    lines: int
    warnings: list[str]


def export_transfer_orders(warehouse: Path, date: datetime.date | None, out: Path) -> Export:
    """Write the night of `date`, or the newest, in the format that `out`'s extension names."""
    check_destination(out)
    extension = check_extension(out, EXTENSIONS)
    with open_for_reading(warehouse) as db:
        night = choose_night(db, warehouse, date)
        warnings = staleness_warnings(db, night, newest=date is None) + _dropped_legs(db, night)

        def read(view: str, order: str) -> pl.DataFrame:
            return db.sql(f"FROM {view} WHERE business_date = DATE '{night}' ORDER BY {order}").pl()

        shipments = read("shipments", "from_dc, to_dc, sku")
        if extension == ".xlsx":
            content = build_workbook(
                night, shipments, read("lane_loads", "from_dc, to_dc"), read("dc_kpis", "dc")
            )
    if extension == ".csv":
        warnings += _formula_warnings(shipments)
        content = _as_csv(shipments)
    elif extension == ".json":
        content = _without_noise(shipments).write_json().encode() + b"\n"
    elif extension == ".parquet":
        shipments.write_parquet(buffer := io.BytesIO())
        content = buffer.getvalue()
    write_whole(out, content)
    return Export(night, shipments["transfer_order"].n_unique(), len(shipments), warnings)


def _without_noise(shipments: pl.DataFrame) -> pl.DataFrame:
    """3 × 0.1 should read 0.3 in a text file."""
    return shipments.with_columns(cs.float().round(9))


def _as_csv(shipments: pl.DataFrame) -> bytes:
    guarded = _without_noise(shipments).with_columns(
        cs.string().str.replace(FORMULA_START, "'${1}")
    )
    return guarded.write_csv(float_scientific=False).encode()


def _formula_warnings(shipments: pl.DataFrame) -> list[str]:
    return [
        f"{count(len(cells), 'cell')} in {column.name}, such as {cells[0]!r}, got a leading ' so "
        "that a spreadsheet does not run it as a formula. xlsx, JSON and Parquet keep text exact."
        for column in shipments.select(cs.string())
        if len(cells := column.filter(column.str.contains(FORMULA_START)))
    ]


def _dropped_legs(db: DuckDBPyConnection, night: datetime.date) -> list[str]:
    """An ERP that took in an earlier plan cannot learn from this file what is no longer in it."""
    legs = db.sql(
        f"""
        SELECT from_dc, to_dc FROM run_shipments WHERE business_date = DATE '{night}'
        GROUP BY from_dc, to_dc HAVING NOT bool_or(is_current) ORDER BY from_dc, to_dc
        """
    ).fetchall()
    if not legs:
        return []
    listed = ", ".join(printable(f"{from_dc} to {to_dc}") for from_dc, to_dc in legs[:10])
    more = f" and {len(legs) - 10:,} more, in run_shipments" if len(legs) > 10 else ""
    return [
        f"An earlier plan for {night} had {count(len(legs), 'leg')} that this one has not: "
        f"{listed}{more}. Cancel any transfer order that was imported for such a leg."
    ]
