"""Drafts the items, whose shortage rate and volume few exports give outright."""

import math

from crossfill.intake.drafting.profiles import Export, Profile, are_unique, best_named
from crossfill.intake.drafting.roles import Extract, choose_list
from crossfill.intake.drafting.table_draft import Drafting, TableDraft
from crossfill.intake.drafting.vocabulary import FAIR, OURS, SURE, names_anything, naming
from crossfill.intake.sql.expression import quoted

SIDES = ("length", "width", "height")
TELLING = ["unit_price", "cost", "shortage_rate", "unit_volume", "length", "name"]
UNITS_IN_A_TRUCK = 1000
"""For the example of a truck's volume, which must be in the items' own unit."""


def draft_items(drafting: Drafting, extracts: list[Extract]) -> tuple[float, str]:
    """Draft the table. Return an example of a truck's volume, and the words for its unit."""
    found = choose_list(drafting.left(), "items", "sku", drafting.identifiers("sku"), TELLING)
    if found:
        table = TableDraft(drafting, "items", found[0], "it has a row for each SKU")
        table.read_key("sku", found[1])
        _join(table, found[1])
    elif borrowed := _borrowed(extracts):
        export, sku = borrowed
        table = TableDraft(
            drafting, "items", export, "no file lists the items, but this names them"
        )
        table.read_key("sku", sku)
        table.free = [each for each in table.free if _goes_with(each, sku)]
    else:
        drafting.draft.blank_tables.append("items")
        return UNITS_IN_A_TRUCK, "in the unit of unit_volume"
    _read_shortage_rate(table, _read_price(table, by_values=bool(found)))
    truck = _read_volume(table)
    table.read_optional(
        ["name", "unit_weight", "case_pack"], {"case_pack": "only whole cases move"}
    )
    return truck


def _join(table: TableDraft, sku: Profile) -> None:
    lacking = [name for name in TELLING[:-1] if not table.named(name, FAIR, numeric=True)]
    for name, others in (("shortage_rate", "cost"), ("unit_volume", "length")):
        if name not in lacking or others not in lacking:
            lacking = [each for each in lacking if each not in (name, others)]

    def gain(by: Profile, new: list[Profile]) -> float:
        figures = [each for each in new if each.numbers is not None]
        gives = [name for name in lacking if best_named(figures, name, FAIR)]
        return (by is sku) * (len(gives) + ("unit_price" in gives))

    table.join_best(gain, "it has figures that the items lack")


def _borrowed(extracts: list[Extract]) -> tuple[Export, Profile] | None:
    """An extract to list the items: one with a price for each, or else the first."""
    named = [(each.export, each.keys.sku) for each in extracts if each.keys.sku]

    def is_priced(export: Export, sku: Profile) -> bool:
        price = best_named(export.columns, "unit_price", FAIR)
        return bool(price and _goes_with(price, sku))

    return max(named, key=lambda pair: is_priced(*pair), default=None)


def _goes_with(column: Profile, sku: Profile) -> bool:
    """Whether all the rows of a SKU have the same value."""
    pairs = column.rows.select(sku=sku.cells, value=column.cells).drop_nulls("sku").unique()
    return are_unique(sku) or pairs["sku"].is_unique().all()


def _read_price(table: TableDraft, by_values: bool) -> Profile | None:
    if price := table.named("unit_price", FAIR, numeric=True):
        table.read("unit_price", price)
        return price
    money = [
        each
        for each in table.free
        if by_values and each.numbers is not None and not names_anything(each.header)
        if each.values.str.contains(r"\p{Sc}|[.,][0-9]{2}$").sum() >= len(each.values) / 2
    ]
    if money:
        price = max(money, key=lambda each: each.typical)
        table.read("unit_price", price, "the largest of the figures that look like money")
        return price
    if cost := table.named("cost", numeric=True):
        table.read("unit_price", cost, "there is no price, and this cost stands in for it")
    else:
        table.ask(
            "unit_price", {"default": 10}, "the price of a unit; no file has one for each SKU"
        )
    return None


def _read_shortage_rate(table: TableDraft, price: Profile | None) -> None:
    rate, cost = table.named("shortage_rate", FAIR, numeric=True), table.named("cost", numeric=True)
    margin = "a unit short loses its margin"
    if rate and naming(rate.header, "shortage_rate") == OURS:
        table.read("shortage_rate", rate)
    elif price and cost and price.numbers is not None and cost.numbers is not None:
        sql = f"1 - {quoted(cost.header)} / {quoted(price.header)}"
        if (
            price.rows is not cost.rows
            or ((cost.numbers > price.numbers) | (price.numbers <= 0)).any()
        ):
            sql = f"CASE WHEN {quoted(cost.header)} >= {quoted(price.header)} THEN 0 ELSE {sql} END"
        _with_gaps(table, "shortage_rate", {"sql": sql}, [cost], 0.3, margin)
    elif rate and rate.typical <= 1:
        _with_gaps(table, "shortage_rate", {"header": rate.header}, [rate], 0.3, margin)
    elif rate and rate.lies_between(0, 100):
        sql = f"{quoted(rate.header)} / 100"
        _with_gaps(table, "shortage_rate", {"sql": sql}, [rate], 0.3, f"{margin}, here in percent")
    else:
        table.ask(
            "shortage_rate", {"default": 0.3}, "the share of its price that a unit short costs"
        )


def _read_volume(table: TableDraft) -> tuple[float, str]:
    sides = [side for name in SIDES if (side := table.named(name, SURE, numeric=True))]
    if volume := table.named("unit_volume", numeric=True):
        columns, source, reason = [volume], {"header": volume.header}, "by its header"
    elif len(set(sides)) == len(SIDES):
        sql = " * ".join(quoted(side.header) for side in sides)
        columns, source, reason = sides, {"sql": sql}, "the box around a unit"
    else:
        table.ask(
            "unit_volume", {"default": 1}, "the room that a unit takes; here all take the same"
        )
        return UNITS_IN_A_TRUCK, "in units, as long as every unit_volume is 1"
    typical = float(f"{math.prod(each.typical for each in columns) or 1:.2g}")
    _with_gaps(table, "unit_volume", source, columns, typical, reason)
    unit = " times ".join(repr(each.header) for each in columns)
    return float(f"{UNITS_IN_A_TRUCK * typical:.1g}"), f"in the unit of {unit}"


def _with_gaps(
    table: TableDraft,
    name: str,
    source: dict[str, str],
    columns: list[Profile],
    example: float,
    reason: str,
) -> None:
    """Read a figure, and ask for a default if some items have none."""
    own = table.export.columns[0].rows
    if gaps := max(
        each.cells.null_count() + max(own.height - each.rows.height, 0) for each in columns
    ):
        reason += f"; the default is for the {gaps:,} without one"
        table.ask(name, {**source, "default": example}, reason)
    elif "header" in source:
        table.read(name, columns[0], reason)
    else:
        table.guess(name, source, reason)
