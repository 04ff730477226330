"""The night as a workbook: its shipments, an overview, and a pick list to print for each DC."""

import io
from collections import defaultdict
from collections.abc import Mapping, Sequence

from crossfill.report.changes import Changes
from crossfill.report.export.dispatch import Dispatch
from crossfill.report.export.row_xml import Cell
from crossfill.report.export.worksheets import Book, Sheet, new_book, sheet_names, table_sheet
from crossfill.report.formats import count, duration, natural, night_of, shortened
from crossfill.report.trucks import POOLED, Call, Truck

SHIPMENTS, OVERVIEW, CHANGES = "shipments", "Overview", "Changes"
WHOLE = "#,##0"
PICK_HEADINGS = ("Done", "Truck", "To", "SKU", "Item", "Cases", "Case pack", "Units")
PICK_WIDTHS = (5.5, 6, 22, 13, 32, 9, 9, 9, 10, 10)
Visit = tuple[Truck, Call]


def build_workbook(dispatch: Dispatch) -> bytes:
    """The first sheet is for programs, and the others are for people."""
    visits: dict[str, list[Visit]] = defaultdict(list)
    for truck in dispatch.trucks:
        for call in truck.calls:
            visits[call.dc].append((truck, call))
    busy = sorted(visits, key=natural)
    names = dict(zip(busy, sheet_names(busy, (SHIPMENTS, OVERVIEW, CHANGES)), strict=True))

    with new_book(buffer := io.BytesIO(), _heading("Transfer orders", dispatch)) as book:
        sheet = table_sheet(book, SHIPMENTS, dispatch.shipments)
        sheet.set_up_printing(_heading("Transfer orders", dispatch))
        sheet.worksheet.hide_gridlines(1)
        sheet.worksheet.set_landscape()
        sheet.worksheet.repeat_rows(0)
        _write_overview(book, names, dispatch)
        if dispatch.changes:
            _write_changes(book, dispatch.changes, dispatch)
        for dc, name in names.items():
            sheet = _paper(
                book, name, PICK_WIDTHS, f"Pick list for {dispatch.labels[dc]}", dispatch
            )
            _write_calls(sheet, dispatch.dc_totals[dc][0], visits[dc], dispatch)
            _write_picks(sheet, [visit for visit in visits[dc] if visit[1].on], dispatch)
    return buffer.getvalue()


def _heading(title: str, dispatch: Dispatch) -> str:
    return f"{title}, {night_of(dispatch.date)} · {dispatch.stamp}"


def _paper(book: Book, name: str, widths: Sequence[float], title: str, dispatch: Dispatch) -> Sheet:
    sheet = Sheet(book, name, widths)
    sheet.set_up_printing(_heading(title, dispatch))
    sheet.add([title], "title")
    sheet.add([f"The {night_of(dispatch.date)} · plan {dispatch.run_id[:8]} · {dispatch.stamp}"])
    if any(truck.number is None for truck in dispatch.trucks):
        sheet.add([POOLED])
    sheet.add([])
    return sheet


def _write_overview(book: Book, names: Mapping[str, str], dispatch: Dispatch) -> None:
    sheet = _paper(book, OVERVIEW, (34, 32, 12, 12, 12), "Transfer orders", dispatch)
    if not names:
        sheet.add(["No trucks run, and there is nothing to pick."])
    numbers = (None, None, WHOLE, WHOLE, WHOLE)
    sheet.worksheet.repeat_rows(sheet.row)
    sheet.add(["DC", "Sheet", "Trucks sent", "Units out", "Units in"], "heading", numbers)
    for dc, figures in dispatch.dc_totals.items():
        sheet.add(
            [dispatch.labels[dc], names.get(dc, "(nothing to do)"), *figures], "line", numbers
        )
    totals = map(sum, zip(*dispatch.dc_totals.values(), strict=True))
    sheet.add(["All DCs", None, *totals], "total", numbers)


def _write_changes(book: Book, changes: Changes, dispatch: Dispatch) -> None:
    sheet = _paper(book, CHANGES, (30, 30, 22, 13, 13, 13), "What changed", dispatch)
    sheet.add([changes.summary])
    numbers = (None, None, None, WHOLE, WHOLE, "+#,##0;-#,##0")
    sheet.worksheet.repeat_rows(sheet.row)
    sheet.add(["From", "To", "SKU", "Units before", "Units now", "Change"], "heading", numbers)
    for change in changes.trucks:
        if not change.is_same:
            sheet.add([f"{change.name}: {change.route(dispatch.labels)}", *[None] * 5], "band")
            sheet.add([change.sentence])
            for *ends, sku, before, after in change.lines:
                labels = [dispatch.labels.get(dc, dc) for dc in ends]
                sheet.add([*labels, sku, before, after, after - before], "line", numbers)


def _write_calls(sheet: Sheet, sent: int, visits: Sequence[Visit], dispatch: Dispatch) -> None:
    """The trucks that leave the DC, call at it and come home to it."""
    sheet.add([f"Trucks: this DC sends {sent or 'none'}"], "caption")
    numbers = (*[None] * 5, WHOLE, WHOLE, WHOLE, WHOLE, "0%")
    headings = ["Truck", None, "Route", None, None, "Stop", "Hours", "Units off", "Units on"]
    sheet.add([*headings, "How full"], "band", numbers)
    for truck, call in sorted(visits, key=lambda visit: visit[1].hours or 0):
        kind = f"{truck.truck_type}: " if truck.truck_type else ""
        route = kind + truck.route(dispatch.labels)
        units = [sum(goods.units for goods in way) for way in (call.off, call.on)]
        fullness = call.fullness if call is not truck.calls[-1] else None
        row = [call.number, duration(call.hours), *units, fullness]
        sheet.add([truck.name, None, shortened(route, 72), None, None, *row], "plain", numbers)


def _write_picks(sheet: Sheet, visits: Sequence[Visit], dispatch: Dispatch) -> None:
    """A block for each truck and destination. Every line names both, for later pages."""
    sheet.add([])
    if not visits:
        sheet.add(["Nothing to pick: this DC only receives."], "caption")
        return
    sheet.add(["To pick, truck by truck, in the order of loading"], "caption")
    measures = (f"{WHOLE}.{'0' * places}" for places in dispatch.decimals.values())
    numbers = (*[None] * 5, WHOLE, WHOLE, WHOLE, *measures)
    sheet.worksheet.repeat_rows(sheet.row)
    sheet.add([*PICK_HEADINGS, "Volume", "Weight"], "heading", numbers)
    for truck, call in visits:
        for goods in call.on:
            to = dispatch.labels[goods.to_dc]
            order = " ".join(dispatch.orders[goods.from_dc, goods.to_dc])
            sheet.add([f"{truck.name} to {shortened(to, 50)} · {order}", *[None] * 9], "band")
            same = [[cell] * goods.lines for cell in ("☐", str(truck.number or "–"), to)]
            lines = [column.to_list() for column in dispatch.lines(truck, goods)]
            sheet.add_columns([*same, *lines], "line", numbers)
            total: list[Cell] = [None, None, None, "Total", count(goods.lines, "line"), goods.cases]
            sheet.add([*total, None, goods.units, goods.volume, goods.weight], "total", numbers)
            sheet.add([])
