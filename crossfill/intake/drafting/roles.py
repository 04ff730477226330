"""Decides which export is which table."""

from dataclasses import dataclass
from itertools import product

from crossfill.intake.drafting.identifying import Identifiers, Keys, is_linked, matching
from crossfill.intake.drafting.profiles import Export, Profile, are_unique, best_named
from crossfill.intake.drafting.vocabulary import FAINT, FAIR, SURE, names_anything, naming
from crossfill.intake.files.dc_columns import figure_of


@dataclass(frozen=True)
class Extract:
    """An export that could be the orders or the inventory."""

    export: Export
    keys: Keys
    figure: Profile | None
    score: float


def choose_extracts(
    exports: list[Export], identifiers: Identifiers
) -> tuple[Extract | None, Extract | None]:
    """The likeliest orders and inventory. One export is both only if it has a figure for each."""
    choices = [
        [*filter(None, (_as_extract(each, table, identifiers) for each in exports)), None]
        for table in ("orders", "inventory")
    ]
    pairs = [(one, other) for one, other in product(*choices) if _go_together(one, other)]
    return max(pairs, key=lambda pair: sum(each.score for each in pair if each))


def choose_list(
    exports: list[Export], table: str, key: str, known: Profile | None, telling: list[str]
) -> tuple[Export, Profile] | None:
    """The export with a row for each DC or SKU, and its key. It may have `telling` columns."""
    choices = []
    for export in exports:
        column = matching([each for each in export.columns if each.is_unique], key, known)
        if not column or export.called - {"dcs", "items"}:
            continue
        signs = sum(bool(best_named(export.columns, name, FAIR)) for name in telling)
        is_called, share = table in export.called, known.share_in(column) if known else 0
        if is_linked(column, known) or is_called:
            score = 3 * share + 2 * is_called + signs + len(export.columns) / 100
            choices.append((score - len(export.path) / 1e4, export, column))
    return max(choices, key=lambda choice: choice[0])[1:] if choices else None


def _go_together(orders: Extract | None, stock: Extract | None) -> bool:
    if not (orders and stock) or orders.export is not stock.export:
        return True
    named = [(orders.figure, "quantity"), (stock.figure, "on_hand")]
    return all(figure and naming(figure.header, name) >= SURE for figure, name in named)


def _as_extract(export: Export, table: str, identifiers: Identifiers) -> Extract | None:
    keys, name = identifiers.keys_of(export), figure_of(table)
    is_called = table in export.called
    if not keys.sku or "another" in export.called or (keys.layout and table == "orders"):
        return None
    figure = None if keys.layout == "column" else _figure(export, keys, name)
    named = naming(figure.header, name) if figure else 0
    is_list = keys.sku.is_unique and not keys.dc
    if not is_called and keys.layout != "column":
        is_other = bool(export.called) or is_list
        if not figure or (is_other and (named < SURE or is_list)):
            return None
    has_id = bool(best_named(export.columns, "order_id", SURE))
    is_once = bool(keys.layout or (keys.dc and are_unique(keys.dc, keys.sku)))
    signs = 2 * has_id + any(each.is_date for each in export.columns) - is_once
    score = 5 + 4 * is_called + named + min(keys.score, 12) / 4
    score += signs if table == "orders" else -signs
    # Of two that are alike, `stock.csv` comes before `stock (old).csv`.
    return Extract(export, keys, figure, score + bool(export.nights) / 10 - len(export.name) / 1e4)


def _figure(export: Export, keys: Keys, name: str) -> Profile | None:
    """The column that is named for the units, or else one of whole numbers with no other use."""
    free = [each for each in export.columns if each not in (keys.dc, keys.sku)]
    figures = [each for each in free if each.numbers is not None or not len(each.values)]
    if named := best_named(figures, name, FAINT):
        return named
    unnamed = [
        each
        for each in figures
        if each.is_whole and not names_anything(each.header) and not each.is_date
    ]
    # Units are smaller than the numbers of orders and lines.
    return min(unnamed, key=lambda each: each.typical, default=None)
