"""A night's plan as a file: transfer orders for a program, or papers for the docks."""

import datetime
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl
from duckdb import DuckDBPyConnection

from crossfill.errors import InputError
from crossfill.report.atomic_write import check_destination, check_extension, write_whole
from crossfill.report.changes import Changes, read_changes
from crossfill.report.export.dispatch import read_dispatch
from crossfill.report.export.layouts.definition import Layout
from crossfill.report.export.layouts.filling import fill_tables, layout_warnings
from crossfill.report.export.pick_lists import build_workbook
from crossfill.report.export.table_formats import formula_warnings, table_files
from crossfill.report.export.truck_papers import build_truck_papers
from crossfill.report.formats import count, printable
from crossfill.report.published import NightViews, choose_night, read_unusual, staleness_warnings
from crossfill.warehouse import begin_run, open_for_reading

if TYPE_CHECKING:
    from crossfill.night.result import NightResult

PAGES = (".html", ".htm")
EXTENSIONS = (".csv", ".xlsx", ".json", ".parquet", *PAGES)


@dataclass(frozen=True)
class Export:
    """What was written."""

    business_date: datetime.date
    transfer_orders: int
    lines: int
    files: list[Path]
    stamp: str | None
    """What papers for people say of the plan's release. None for a program's file."""
    changes: Changes | None
    warnings: list[str]


def check_export(out: Path) -> str:
    """Refuse a path that no export can be written to. Returns its extension."""
    check_destination(out)
    return check_extension(out, EXTENSIONS)


def export_transfer_orders(
    warehouse: Path,
    date: datetime.date | None,
    out: Path,
    layout: Layout | None = None,
    *,
    is_dry_run: bool = False,
) -> Export:
    """Write the night of `date`, or the newest, in the format that `out`'s extension names."""
    extension = check_export(out)
    with open_for_reading(warehouse) as db:
        views = NightViews(db, night := choose_night(db, warehouse, date))
        if views.rows("1", "kpis", "AND is_pruned"):
            raise InputError(
                f"The night of {night} was pruned, so its shipments are gone from {warehouse}. "
                "`crossfill report` still shows its figures. To export it, use a backup."
            )
        warnings = staleness_warnings(db, night, newest=date is None) + _dropped_legs(db, night)
        shipments = views.select("*", "shipments", "ORDER BY from_dc, to_dc, sku").pl()
        if not is_dry_run:
            warnings += read_unusual(views)
        changes, stamp = read_changes(views), None
        if extension in PAGES or (extension == ".xlsx" and not layout):
            dispatch = read_dispatch(views, shipments, changes, is_dry_run=is_dry_run)
            stamp = dispatch.stamp
            files = {
                out: build_truck_papers(dispatch, layout.id_length if layout else None)
                if extension in PAGES
                else build_workbook(dispatch)
            }
        else:
            tables = _tables(views, shipments, layout)
            warnings += layout_warnings(layout, tables) if layout else []
            warnings += formula_warnings(tables) if extension == ".csv" else []
            files = table_files(tables, out)
    for file in files:
        check_destination(file)
    # A program that waits for `out` then finds the files that go with it.
    for file in reversed(files):
        write_whole(file, files[file])
    orders = shipments["transfer_order"].n_unique()
    return Export(night, orders, len(shipments), list(files), stamp, changes, warnings)


def export_dry_run(result: "NightResult", out: Path, layout: Layout | None = None) -> Export:
    """Write what an export of this plan would be. Its warehouse lasts only as long as that."""
    inputs = result.inputs
    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        warehouse = Path(folder, "dry-run.duckdb")
        with begin_run(warehouse, inputs.site_name, inputs.business_date, announce=False) as run:
            run.publish(result)
        return export_transfer_orders(warehouse, None, out, layout, is_dry_run=True)


def _tables(
    views: NightViews, shipments: pl.DataFrame, layout: Layout | None
) -> dict[str, pl.DataFrame]:
    if layout is None:
        return {"shipments": shipments}
    names = dict(views.rows("dc, coalesce(dc_name, dc)", "dc_kpis"))
    return fill_tables(layout, shipments, names)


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
