"""The night as a workbook: its shipments, an overview, and a pick list to print for each DC."""

import datetime
import io
from dataclasses import dataclass
from typing import Any

import polars as pl
import xlsxwriter

from crossfill.report.export.sheets import Cell, Sheet, sheet_names
from crossfill.report.formats import count, day, shortened

SHIPMENTS, OVERVIEW = "shipments", "Overview"
WHOLE = "#,##0"
PICK_HEADINGS = ("Done", "To", "SKU", "Item", "Cases", "Case pack", "Units", "Volume", "Weight")
PICK_WIDTHS = (5.5, 14, 13, 36, 11, 12, 10, 10, 10)


@dataclass(frozen=True)
class Papers:
    """What every sheet draws on."""

    night: str
    labels: dict[str, str]
    """Each DC's identifier, followed by its name if it has one."""
    loads: dict[tuple[str, str], dict[str, Any]]
    numbers: tuple[str | None, ...]
    """The number format of each column of a pick list."""


def build_workbook(
    date: datetime.date, shipments: pl.DataFrame, lane_loads: pl.DataFrame, dcs: pl.DataFrame
) -> bytes:
    """The frames are one night of `shipments`, `lane_loads` and `dc_kpis`, each sorted."""
    papers = Papers(
        night=f"night of {date:%A} {day(date)}",
        labels={
            dc: f"{dc} {name}" if name and name != dc else dc
            for dc, name in dcs.select("dc", "dc_name").iter_rows()
        },
        loads={(load["from_dc"], load["to_dc"]): load for load in lane_loads.to_dicts()},
        numbers=(*[None] * 4, *[WHOLE] * 3, *map(_decimals, shipments.select("volume", "weight"))),
    )
    busy = lane_loads["from_dc"].unique(maintain_order=True).to_list()
    names = dict(zip(busy, sheet_names(busy, reserved=(SHIPMENTS, OVERVIEW)), strict=True))
    picks = shipments.partition_by("from_dc", as_dict=True)

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": f"Transfer orders, {papers.night}"})
        _write_shipments(workbook, shipments, papers)
        _write_overview(workbook, dcs, names, papers)
        for dc, name in names.items():
            sheet = Sheet(workbook, name, PICK_WIDTHS)
            sheet.set_up_printing(f"Pick list for {papers.labels[dc]}, {papers.night}")
            sheet.add([f"Pick list for {papers.labels[dc]}"], "title")
            sheet.add([f"The {papers.night}"])
            _write_trucks(sheet, dc, papers)
            _write_picks(sheet, picks.get((dc,), shipments.clear()), papers)
    return buffer.getvalue()


def _decimals(measures: pl.Series) -> str:
    """A number format with enough decimals for the smallest line, whatever the unit of measure."""
    small = min(measures.filter(measures > 0).unique(), default=1)
    decimals = next((places for places in range(1, 6) if small * 10**places >= 1), 6)
    return f"{WHOLE}.{'0' * decimals}"


def _width(column: pl.Series) -> int:
    if column.dtype != pl.String:
        return max(len(column.name), 9) + 2
    longest = max(column.str.len_chars().drop_nulls().unique(), default=0)
    return min(max(len(column.name), longest), 40) + 4


def _write_shipments(workbook: Any, shipments: pl.DataFrame, papers: Papers) -> None:
    sheet = Sheet(workbook, SHIPMENTS, [_width(column) for column in shipments])
    sheet.add(
        shipments.columns,
        "band",
        ["General" if kind.is_numeric() else None for kind in shipments.dtypes],
    )
    for row in shipments.iter_rows():
        sheet.add(row)
    sheet.set_up_printing(f"Transfer orders, {papers.night}")
    sheet.worksheet.hide_gridlines(1)
    sheet.worksheet.set_landscape()
    sheet.worksheet.repeat_rows(0)
    sheet.worksheet.freeze_panes(1, 0)


def _write_overview(
    workbook: Any, dcs: pl.DataFrame, names: dict[str, str], papers: Papers
) -> None:
    sheet = Sheet(workbook, OVERVIEW, (34, 32, 12, 12, 12))
    sheet.set_up_printing(f"Transfer orders, {papers.night}")
    sheet.add([f"Transfer orders, {papers.night}"], "title")
    sheet.add([] if names else ["No trucks run, and there is nothing to pick."])
    numbers = (None, None, WHOLE, WHOLE, WHOLE)
    sheet.worksheet.repeat_rows(sheet.row)
    sheet.add(["DC", "Sheet", "Trucks sent", "Units out", "Units in"], "heading", numbers)
    figures = dcs.select("trucks", "shipped", "received")
    for dc, row in zip(dcs["dc"], figures.iter_rows(), strict=True):
        sheet.add([papers.labels[dc], names.get(dc, "(nothing to do)"), *row], "line", numbers)
    sheet.add(["All DCs", None, *figures.sum().row(0)], "total", numbers)


def _write_trucks(sheet: Sheet, dc: str, papers: Papers) -> None:
    """The trucks that the DC sends, and those that call at it from the other end."""
    loads = [load for (start, _), load in papers.loads.items() if start == dc]
    sent = sum(load["trucks_sent"] for load in loads)
    sheet.add([])
    sheet.add([f"Trucks: this DC sends {sent or 'none'}"], "caption")
    numbers = (*[None] * 4, *[WHOLE] * 3, "0%", WHOLE)
    headings = ["Round trip to", None, None, None, "Our trucks", "Their trucks"]
    sheet.add([*headings, "Units out", "How full", "Units in"], "band", numbers)
    for load in loads:
        back = papers.loads[load["to_dc"], dc]
        shares = [load["volume_utilisation"], load["weight_utilisation"]]
        fullness = max((share for share in shares if share is not None), default=None)
        trucks = load["trucks_sent"], back["trucks_sent"]
        name = shortened(papers.labels[load["to_dc"]], 70)
        sheet.add(
            [name, None, None, None, *trucks, load["units"], fullness, back["units"]],
            "plain",
            numbers,
        )


def _write_picks(sheet: Sheet, picks: pl.DataFrame, papers: Papers) -> None:
    """One block for each transfer order. Every line names its destination, for later pages."""
    sheet.add([])
    if picks.is_empty():
        sheet.add(["Nothing to pick: this DC only receives."], "caption")
        return
    orders = picks.partition_by("to_dc")
    sheet.add([f"To pick: {count(len(orders), 'transfer order')}"], "caption")
    sheet.worksheet.repeat_rows(sheet.row)
    sheet.add(PICK_HEADINGS, "heading", papers.numbers)
    for order in orders:
        first = order.row(0, named=True)
        to_dc = first["to_dc"]
        load = papers.loads[first["from_dc"], to_dc]
        band = (
            f"To {shortened(papers.labels[to_dc], 50)} on {count(load['trucks'], 'truck')} · "
            f"{first['transfer_order']} {first['transfer_order_version']}"
        )
        sheet.add([band, *[None] * (len(PICK_HEADINGS) - 1)], "band")
        lines = order.select(
            "sku", "item_name", "cases", "case_pack", "quantity", "volume", "weight"
        )
        for line in lines.iter_rows():
            sheet.add(["☐", to_dc, *line], "line", papers.numbers)
        cases = None if order["cases"].has_nulls() else int(order["cases"].sum())
        total: list[Cell] = [None, None, "Total", count(len(order), "line"), cases, None]
        sheet.add([*total, load["units"], load["volume"], load["weight"]], "total", papers.numbers)
        sheet.add([])
