"""The steps from a folder of exports to a draft of the site's settings."""

import os
from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.drafting import network_tables, nightly_tables
from crossfill.intake.drafting.draft import Draft
from crossfill.intake.drafting.file_names import literal
from crossfill.intake.drafting.identifying import Identifiers
from crossfill.intake.drafting.item_table import draft_items
from crossfill.intake.drafting.roles import Extract, choose_extracts
from crossfill.intake.drafting.survey import survey
from crossfill.intake.drafting.table_draft import Drafting
from crossfill.intake.faults import some_of
from crossfill.intake.files.containers import READABLE
from crossfill.schemas.tables import required_columns

FIGURES = {
    "costs.handling_per_unit": (0.1, "paid for each unit on each leg"),
    "costs.holding_rate_per_year": (0.25, "the share of a unit's price that holding it costs"),
    "trucks.window_hours": (6.0, "the longest round trip that fits in a night"),
}


def draft_settings(site: Path, folder: Path) -> Draft:
    """What the exports in `folder` suggest for `site`. Nothing is written."""
    found = survey(folder)
    if not found.exports:
        reasons = "".join(f"\n{name}: {why}" for name, why in list(found.unread.items())[:10])
        raise InputError(
            f"{folder} holds no table that can be read. Name the folder with the exports, whose "
            f"names end in {', '.join(READABLE)}. Nothing was written.{reasons}"
        )
    drafting = Drafting(found.exports, _way(site, folder))
    draft = drafting.draft
    for setting, (example, meaning) in FIGURES.items():
        draft.ask(setting, example, meaning)
    orders, stock = choose_extracts(found.exports, Identifiers(found.exports))
    _draft_extracts(drafting, orders, stock)
    volume, unit = draft_items(drafting, [*filter(None, (stock, orders))])
    network_tables.draft_lanes(drafting, network_tables.draft_dcs(drafting))
    if not network_tables.draft_fleet(drafting):
        draft.ask("trucks.volume", volume, f"what one truck holds, {unit}")
    network_tables.draft_overrides(drafting)
    draft.unused = {
        each.name: f"it has {some_of([repr(header[:60]) for header in each.headers], most=8)}."
        for each in drafting.left()
    } | found.unread
    return draft


def _draft_extracts(drafting: Drafting, orders: Extract | None, stock: Extract | None) -> None:
    extracts = {"inventory": stock, "orders": orders}
    for table in (table for table, extract in extracts.items() if not extract):
        columns = ", ".join(required_columns(table))
        drafting.draft.ask(f"files.{table}.path", None, f"no export seems to have {columns}")
    if orders and stock:
        preset = nightly_tables.preset_for("orders", orders.export)
        if preset and preset == nightly_tables.preset_for("inventory", stock.export):
            nightly_tables.draft_by_preset(drafting, {"inventory": stock, "orders": orders}, preset)
            return
    inventory = nightly_tables.draft_inventory(drafting, stock) if stock else None
    if orders:
        nightly_tables.draft_orders(drafting, orders, inventory)


def _way(site: Path, folder: Path) -> str:
    """From the site if the two lie close, so that they can move together."""
    way = folder.resolve()
    if way.anchor == site.resolve().anchor:
        relative = Path(os.path.relpath(way, site.resolve()))
        way = relative if relative.parts.count("..") <= 1 else way
    start = "./" if way.as_posix().startswith("~") else ""
    return start + literal(way.as_posix()).rstrip("/") + "/" if way.parts else ""
