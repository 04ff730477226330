"""Drafts the orders and the inventory: their columns, their nights, and which rows count."""

import datetime
import re
from typing import get_args

from crossfill.intake.cells import words
from crossfill.intake.cells.spelling import simplified
from crossfill.intake.cells.words import says
from crossfill.intake.drafting.identifying import is_linked, matching
from crossfill.intake.drafting.profiles import Export, Profile, are_unique
from crossfill.intake.drafting.roles import Extract
from crossfill.intake.drafting.table_draft import Drafting, TableDraft
from crossfill.intake.drafting.vocabulary import FAIR, SURE, naming, spoken
from crossfill.intake.files.dc_columns import figure_of
from crossfill.intake.shaping.recipe import preset_named
from crossfill.intake.sql.expression import parse, quoted
from crossfill.schemas.settings.files import Files
from crossfill.schemas.tables import required_columns

PRESETS = get_args(get_args(Files.model_fields["preset"].annotation)[0])
LEVELS = {
    "order_up_to": "the level to replenish to",
    "protected": "this much surplus never ships",
    "on_order": "units coming from the supplier, not those going to customers",
}
SUPPLIED = (
    r"closed|complete|done|deliver|shipped|dispatched|invoiced|fulfil|liefert|erledigt|livr"
    r"|entregad"
)
"""Lines that are no longer open, but were demand on their own date."""
OPEN_BOOK = r"\b(?:open|offene?|backlog|outstanding|unshipped)\b"


def preset_for(table: str, export: Export) -> str | None:
    """The system whose preset finds its headers in the export."""
    own = set(map(simplified, export.headers))
    for name in PRESETS:
        columns = preset_named(name).columns.of(table)
        sources = [columns[each] for each in required_columns(table)]
        needed = [h for s in sources for h in (parse(s.sql).headers if s.sql else [s.header or ""])]
        if own.issuperset(map(simplified, needed)):
            return name
    return None


def draft_by_preset(drafting: Drafting, extracts: dict[str, Extract], preset: str) -> None:
    """Both extracts have one system's headers, so only their places are left to say."""
    drafting.draft.guess("files.preset", preset, "the orders and the stock have its headers")
    for name, extract in extracts.items():
        table = TableDraft(drafting, name, extract.export, f"it has the headers of {preset}")
        columns = preset_named(preset).columns.of(name)
        for key in ("dc", "sku"):
            header = simplified(columns[key].header or "")
            for column in (each for each in table.free if simplified(each.header) == header):
                drafting.known.setdefault(key, (column, extract.export))


def draft_inventory(drafting: Drafting, stock: Extract) -> TableDraft:
    """The inventory comes first, and says what a DC and a SKU look like."""
    table = TableDraft(drafting, "inventory", stock.export, _why(stock, "inventory"))
    keys = stock.keys
    if keys.layout and keys.dc:
        owner = next(each for each in drafting.exports if keys.dc in each.columns)
        drafting.known["dc"] = keys.dc, owner
    else:
        table.read_key("dc", keys.dc)
    table.read_key("sku", keys.sku)
    if keys.layout != "column":
        _read_figure(table, stock)
    table.read_optional(LEVELS, LEVELS)
    conditions = _leaving_out(table, keep=None)
    for column in table.free:
        if says(column.header, words.DATE, words.OTHER_DATE) and column.is_date:
            repeats = keys.dc and keys.sku and not keys.layout and not are_unique(keys.dc, keys.sku)
            if repeats and len(column.dates) > 1:
                reason = f"{column.header!r} has {len(column.dates):,} dates, and a night has one"
                conditions[f"{quoted(column.header)} = business_date"] = reason
    _filter(table, conditions)
    return table


def draft_orders(drafting: Drafting, orders: Extract, stock: TableDraft | None) -> None:
    """The orders, with whatever file gives their DC, their date or their status."""
    table = TableDraft(drafting, "orders", orders.export, _why(orders, "orders"))
    own = {"dc": orders.keys.dc, "sku": orders.keys.sku}
    known = {key: drafting.identifiers(key) or own[key] for key in own}
    lacking = [k for k in own if not is_linked(matching(table.free, k, known[k]), known[k])]

    def gain(by: Profile, new: list[Profile]) -> float:
        found = [matching(new, key, known[key]) for key in lacking]
        gives = sum(
            bool(c) and is_linked(c, known[k] or c) for k, c in zip(lacking, found, strict=True)
        )
        tells = any(naming(c.header, "order_date") or says(c.header, words.STATUS) for c in new)
        return gives + (tells and naming(by.header, "order_id") >= SURE) / 2

    table.join_best(gain, f"it gives each line's {' and '.join(lacking) or 'date or status'}")
    table.free = [each for each in table.free if each is not orders.figure]
    for key in ("sku", "dc"):
        table.read_key(key, matching(table.free, key, known[key]) or own[key])
    date = _order_date(table)
    is_history = not table.is_dated and date is not None and not _are_open(table, orders)
    if not is_history and orders.figure:
        _read_open_units(table, orders)
    else:
        _read_figure(table, orders)
    table.read_optional(["order_id", "customer"])
    nights = _read_date(table, date, is_history)
    _filter(table, _leaving_out(table, keep=SUPPLIED if is_history else None))
    if stock and stock.is_dated and nights and nights[-1] not in stock.export.nights:
        reason = (
            f"no stock is dated {nights[-1]}, as the newest orders are, so this serves any night"
        )
        stock.set_path(stock.export.newest, reason)


def _why(extract: Extract, table: str) -> str:
    return "by its name and its columns" if table in extract.export.called else "by its columns"


def _read_figure(table: TableDraft, extract: Extract) -> None:
    name, figure = figure_of(table.table), extract.figure
    if figure is None:
        return table.lacks(name)
    reason = "by its header" if naming(figure.header, name) else "it holds small whole numbers"
    if name == "on_hand" and says(figure.header, words.AVAILABLE):
        reason += "; if tonight's orders are taken from it already, they count twice"
    return table.read(name, figure, reason)


def _read_open_units(table: TableDraft, orders: Extract) -> None:
    """What is still to be supplied: a column of its own, or the order less what was delivered."""
    assert orders.figure
    figures = [each for each in (orders.figure, *table.free) if each.numbers is not None]
    for column in figures:
        if says(column.header, words.LEFT, words.NO_QUANTITY):
            return table.read("quantity", column, "it is what is still to be supplied")
    if not (delivered := _delivered(table)):
        return _read_figure(table, orders)
    sql = f"{quoted(orders.figure.header)} - coalesce({quoted(delivered.header)}, 0)"
    return table.guess("quantity", {"sql": sql}, "what is still to be supplied")


def _delivered(table: TableDraft) -> Profile | None:
    unless = f"{words.NO_QUANTITY}|cancel|invoiced"
    found = (each for each in table.free if says(each.header, words.TAKEN["orders"], unless))
    return next((each for each in found if each.numbers is not None), None)


def _order_date(table: TableDraft) -> Profile | None:
    dated = [each for each in table.free if each.is_date]
    dated = [
        c for c in dated if naming(c.header, "order_date") or not says(c.header, words.OTHER_DATE)
    ]
    return max(dated, key=lambda each: naming(each.header, "order_date"), default=None)


def _are_open(table: TableDraft, orders: Extract) -> bool:
    """Whether the file is the book of open orders, and not a history of sales."""
    figures = [each for each in (orders.figure, *table.free) if each and each.numbers is not None]
    has_rest = any(says(each.header, words.LEFT, words.NO_QUANTITY) for each in figures)
    return bool(has_rest or _delivered(table) or re.search(OPEN_BOOK, spoken(table.export.name)))


def _read_date(table: TableDraft, date: Profile | None, is_history: bool) -> list[datetime.date]:
    """Say what the date means. Return the nights, as far as they are known."""
    if date is None:
        return table.export.nights
    if is_history:
        reason = (
            f"each date is a night, from {date.dates[0]} to {date.dates[-1]}. To plan all the "
            'lines at once, write ""'
        )
        table.guess("order_date", date.header, reason)
        return [] if table.export.is_sample else date.dates
    if table.is_dated:
        if naming(date.header, "order_date") >= FAIR:
            table.read("order_date", date)
        return table.export.nights
    reason = f"all open lines are tonight's. To make each date a night, write {date.header!r}"
    table.guess("order_date", "", reason)
    table.draft.guess("files.orders.ignore", [date.header], "an open order may be of any age")
    return []


def _leaving_out(table: TableDraft, keep: str | None) -> dict[str, str]:
    """A condition, with its reason, for each status that marks rows as no demand or no stock."""
    gone, conditions = rf"\b(?:{words.GONE[table.table]})\b", {}
    for column in (each for each in table.free if says(each.header, words.STATUS)):
        values = [
            each for each in column.values.head(200).sort() if says(each, gone, words.NOT_YET)
        ]
        found = [each for each in values if not (keep and says(each, keep))]
        if found and len(found) < len(column.values):
            listed = ", ".join("'" + each.replace("'", "''") + "'" for each in found)
            what = "are no demand" if table.table == "orders" else "cannot ship"
            conditions[f"{quoted(column.header)} NOT IN ({listed})"] = f"these {what}"
        elif values and keep:
            reason = "a line that was supplied was still its night's demand"
            table.draft.guess(f"files.{table.table}.ignore", [column.header], reason)
    return conditions


def _filter(table: TableDraft, conditions: dict[str, str]) -> None:
    if conditions:
        reasons = "; ".join(dict.fromkeys(conditions.values()))
        table.draft.guess(f"files.{table.table}.where", " AND ".join(conditions), reasons)
