"""Says why no truck runs, from the first thing that a transfer needs and the night lacks."""

from dataclasses import replace

import polars as pl

from crossfill.explain.network import case_fits, held_positions, joined_groups, lanes_within_reach
from crossfill.night.inputs import NightInputs
from crossfill.night.positions import compute_positions
from crossfill.night.result import NightResult
from crossfill.night.terms import (
    WEEKDAYS,
    open_lanes,
    overrides_of,
    priced_items,
    truck_types,
    usable_lanes,
)

SAMPLE = 200
"""The SKUs that are looked at first. If they alone may pay for a truck, the rest are not needed."""


def why_nothing_can_move(inputs: NightInputs, positions: pl.DataFrame | None = None) -> str | None:
    """Why the plan must be empty, or None if a truck may run. It does not plan, so it is quick."""
    if len(overrides_of(inputs, "send")):
        return None
    if obstacle := _lanes_obstacle(inputs):
        return obstacle
    if positions is None:
        if inputs.items.height > SAMPLE and not _goods_obstacle(inputs, _dearest_positions(inputs)):
            return None
        positions = compute_positions(inputs)
    return _goods_obstacle(inputs, positions)


def why_plan_is_empty(result: NightResult) -> str | None:
    """Why a plan has no truck, or None if it has one."""
    if len(result.plan.routes):
        return None
    if obstacle := why_nothing_can_move(result.inputs, result.positions):
        return obstacle
    if all(part.status == "optimal" for part in result.parts):
        return "No transfer pays: each truck would cost more than the shortages that it could fill."
    hurried = any(part.status == "time_limit" for part in result.parts)
    return (
        "No transfer that pays was found, though one may exist."
        + " A longer planner.time_limit_seconds may find it." * hurried
    )


def _lanes_obstacle(inputs: NightInputs) -> str | None:
    if inputs.lanes.is_empty():
        return (
            "There are no lanes, so no truck can run. List them in lanes.csv, or give the DCs "
            "coordinates and add a [lanes] section to crossfill.toml."
        )
    lanes, window = open_lanes(inputs), inputs.settings.trucks.window_hours
    if lanes.is_empty():
        return f"No lane is open tonight: {_closures(inputs)}."
    if usable_lanes(inputs).is_empty():  # A tour takes longer than a round trip on its best hop.
        a, b, hours = lanes.sort("round_trip_hours", maintain_order=True).row(0)[:3]
        return (
            f"No lane fits the window: trucks.window_hours is {window:g}, and the shortest open "
            f"round trip, {a}–{b}, takes {hours:g} hours."
        )
    if _trucks_at_hand(inputs).is_empty():
        return "No DC with an open lane has a truck: see max_trucks in the DCs and in the fleet."
    return None


def _closures(inputs: NightInputs) -> str:
    """How many lanes each rule closes, counting each lane under the first that applies."""
    weekday = WEEKDAYS[inputs.business_date.weekday()]
    regions = inputs.dcs.select("dc", "region")
    lanes = inputs.lanes.join(regions, left_on="dc_a", right_on="dc").join(
        regions, left_on="dc_b", right_on="dc"
    )
    rules = {
        "between regions (planner.cross_region is off)": (
            pl.col("region").ne_missing(pl.col("region_right"))
            & (not inputs.settings.planner.cross_region)
        ),
        f"without {weekday} in days": ~pl.col("days").str.contains(weekday),
        "with a max_trucks of 0": pl.col("max_trucks") == 0,
        "at a DC left out for its extract": pl.any_horizontal(
            pl.col("dc_a", "dc_b").is_in(list(inputs.frozen_dcs))
        ),
    }
    rule = pl.coalesce(
        *(pl.when(closes).then(pl.lit(name)) for name, closes in rules.items()),
        pl.lit("closed by an override"),
    )
    counts = lanes.group_by(rule=rule).len().sort("len", "rule", descending=[True, False])
    return ", ".join(f"{count:,} {name}" for name, count in counts.rows())


def _trucks_at_hand(inputs: NightInputs) -> pl.DataFrame:
    lanes = lanes_within_reach(inputs)
    homes = inputs.dcs.filter(
        pl.col("max_trucks").ne_missing(0), pl.col("dc").is_in([*lanes["dc_a"], *lanes["dc_b"]])
    )
    types = truck_types(inputs).filter(pl.col("max_trucks").ne_missing(0))
    return types.join(homes, on="dc", how="semi")


def _dearest_positions(inputs: NightInputs) -> pl.DataFrame:
    is_dear = pl.col("sku").is_in(priced_items(inputs).top_k(SAMPLE, by="penalty")["sku"].implode())
    orders, inventory = inputs.orders.filter(is_dear), inputs.inventory.filter(is_dear)
    return compute_positions(replace(inputs, orders=orders, inventory=inventory))


def _goods_obstacle(inputs: NightInputs, positions: pl.DataFrame) -> str | None:
    short, spare = pl.col("shortage_before"), pl.col("spare")
    if inputs.orders.is_empty():
        return "Nothing is short: there are no orders."
    if not positions["shortage_before"].sum():
        return "Nothing is short: each DC can fill its orders from its own stock."
    free = (pl.col("surplus_before") - pl.col("protected")).clip(0)
    stock = (
        positions.join(positions.filter(short > 0), on="sku", how="semi")
        .join(priced_items(inputs), on="sku")
        .with_columns(spare="surplus_before", held=held_positions(inputs))
    )
    narrowings = {
        "No DC has a surplus of any SKU that is short.": [],
        "Each surplus of a SKU that is short is protected.": [free.alias("spare")],
        "Each SKU that could move is frozen at one end, since its rows were set aside.": [
            spare * ~pl.col("frozen"),
            short * ~pl.col("frozen"),
        ],
        "Overrides hold each SKU that could move.": [spare * ~pl.col("held")],
        "Each surplus of a SKU that is short is less than a case.": [
            spare - spare % pl.col("case_pack")
        ],
    }
    for sentence, narrowed in narrowings.items():
        stock = _matched(stock.with_columns(narrowed), "sku")
        if stock.is_empty():
            return sentence
    groups = joined_groups(lanes_within_reach(inputs))
    group = pl.col("dc").replace_strict(groups, default=pl.col("dc")).alias("group")
    stock = _matched(stock.with_columns(group), "sku", "group")
    if stock.is_empty():
        return "No open lane within the window leads from a surplus to a shortage of the same SKU."
    return _trucks_obstacle(inputs, stock)


def _matched(stock: pl.DataFrame, *within: str) -> pl.DataFrame:
    """The positions in those groups that have both a spare unit and a shortage."""
    return stock.filter(pl.max(name).over(within) > 0 for name in ("spare", "shortage_before"))


def _trucks_obstacle(inputs: NightInputs, stock: pl.DataFrame) -> str | None:
    trucks, handling = _trucks_at_hand(inputs), inputs.settings.costs.handling_per_unit
    goods = stock.group_by("sku", "group").agg(
        units=pl.min_horizontal(pl.sum("spare"), pl.sum("shortage_before")),
        penalty=pl.first("penalty"),
        fits=case_fits(trucks).first(),
        volume=(pl.col("unit_volume") * pl.col("case_pack")).first(),
        weight=(pl.col("unit_weight").fill_null(0) * pl.col("case_pack")).first(),
    )
    fitting = goods.filter("fits")
    if fitting.is_empty():
        case = goods.sort("volume", "sku").row(0, named=True)
        volume, weight = trucks.sort("volume", "weight").select("volume", "weight").row(-1)
        measure, room = ("volume", volume) if case["volume"] > volume else ("weight", weight)
        return (
            f"No case fits a truck: the smallest that could move, of {case['sku']}, has a "
            f"{measure} of {case[measure]:g}, and the largest truck takes {room:g}. "
            "Are both in the same unit?"
        )
    gain = fitting.select((pl.col("units") * (pl.col("penalty") - handling).clip(0)).sum()).item()
    if gain <= 0:
        return (
            f"No transfer pays: costs.handling_per_unit is {handling:g}, and a unit short of what "
            f"could move costs at most {max(fitting['penalty']):g} (unit_price × shortage_rate)."
        )
    fare = min(lanes_within_reach(inputs)["round_trip_cost"]) * min(trucks["cost_factor"])
    if gain < fare:
        return (
            f"No transfer pays: all that could move would save at most {gain:,.6g}, and the "
            f"cheapest truck costs {fare:,.10g}."
        )
    return None
