"""Gives every unit that is still short a reason. `obstacles` holds the rule."""

from collections import Counter

import numpy as np
import polars as pl

from crossfill.explain.arrays import Arcs, Items, Reason, Stock
from crossfill.explain.obstacles import find_obstacles
from crossfill.night.inputs import NightInputs
from crossfill.night.result import Plan
from crossfill.night.terms import priced_items, usable_lanes

LANE = ["dc_a", "dc_b"]


def shortage_reasons(inputs: NightInputs, plan: Plan, positions: pl.DataFrame) -> pl.DataFrame:
    """`dc`, `sku`, `reason` and `units`, which add up to each position's `shortage_after`."""
    settings = inputs.settings
    dcs = inputs.dcs.sort("dc").with_row_index("dc_number")
    items = _items(inputs).with_row_index("item")
    short = pl.col("shortage_after") > 0
    stock = (
        positions.filter(short.any().over("sku"))
        .join(dcs.select("dc", "dc_number"), on="dc")
        .join(items.select("sku", "item"), on="sku")
        .sort("item", "dc_number")
    )
    region = pl.col("region").rank("dense").fill_null(0) * (not settings.planner.cross_region)
    units = find_obstacles(
        Stock(
            first=_starts(stock["item"], items.height),
            dc=_counts(stock["dc_number"]),
            **{name: _counts(stock[name]) for name in Stock._fields[2:]},
        ),
        Items(
            case_pack=_counts(items["case_pack"]),
            **{name: _measures(items[name]) for name in Items._fields[1:]},
        ),
        _arcs(inputs, plan, dcs, items),
        _counts(dcs.select(region).to_series()),
        float(settings.costs.handling_per_unit),
        dcs.height if settings.planner.allow_chains else 1,
    )
    rows, reasons = np.nonzero(units)
    return (
        stock.filter(short)
        .select("dc", "sku")[rows]
        .with_columns(
            reason=pl.Series([reason.name.lower() for reason in Reason]).gather(reasons),
            units=pl.Series(units[rows, reasons]),
        )
        .sort("dc", "sku", "reason")
    )


def _items(inputs: NightInputs) -> pl.DataFrame:
    """The items, with a case's volume and weight as shares of one truck."""
    truck = inputs.settings.trucks
    weight = pl.col("unit_weight").fill_null(0) / truck.weight if truck.weight else pl.lit(0.0)
    return priced_items(inputs).with_columns(
        case_volume=pl.col("case_pack") * pl.col("unit_volume") / truck.volume,
        case_weight=pl.col("case_pack") * weight,
    )


def _arcs(inputs: NightInputs, plan: Plan, dcs: pl.DataFrame, items: pl.DataFrame) -> Arcs:
    """Both directions of each usable lane, with the room that the plan leaves on them."""
    spare = list(_dcs_with_a_truck_to_spare(inputs.dcs, plan.trucks))
    limited = dcs.drop_nulls("max_trucks")["dc"].to_list()
    lanes = (
        usable_lanes(inputs)
        .join(plan.trucks, on=LANE, how="left")
        .with_columns(pl.col("trucks").fill_null(0))
        .with_columns(
            can_add=(pl.col("trucks") < pl.col("max_trucks")).fill_null(True)
            & (pl.col("dc_a").is_in(spare) | pl.col("dc_b").is_in(spare))
        )
    )
    cases = pl.col("quantity") / pl.col("case_pack")
    loads = (
        plan.shipments.join(items, on="sku")
        .sort("sku")
        .group_by("from_dc", "to_dc")
        .agg(
            volume=(cases * pl.col("case_volume")).sum(),
            weight=(cases * pl.col("case_weight")).sum(),
        )
    )
    arcs = (
        pl.concat(
            lanes.select("trucks", "can_add", "round_trip_cost", from_dc=start, to_dc=end)
            for start, end in (LANE, LANE[::-1])
        )
        .join(loads, on=["from_dc", "to_dc"], how="left")
        .join(dcs.select(from_dc="dc", source="dc_number"), on="from_dc")
        .join(dcs.select(to_dc="dc", target="dc_number"), on="to_dc")
        .sort("target", "round_trip_cost", "source")
    )
    return Arcs(
        first=_starts(arcs["target"], dcs.height),
        source=_counts(arcs["source"]),
        target=_counts(arcs["target"]),
        trucks=_counts(arcs["trucks"]),
        can_add=_counts(arcs["can_add"]),
        fleet_limited=_counts(arcs["from_dc"].is_in(limited) & arcs["to_dc"].is_in(limited)),
        round_trip_cost=_measures(arcs["round_trip_cost"]),
        volume_left=_measures(arcs["trucks"] - arcs["volume"].fill_null(0)),
        weight_left=_measures(arcs["trucks"] - arcs["weight"].fill_null(0)),
    )


def _dcs_with_a_truck_to_spare(dcs: pl.DataFrame, trucks: pl.DataFrame) -> set[str]:
    """Those under their limit, and those that could leave a round trip to such a DC."""
    sent: Counter[str] = Counter()
    trips = []
    for a, b, from_a, from_b in trucks.select(*LANE, "trucks_from_a", "trucks_from_b").iter_rows():
        sent.update({a: from_a, b: from_b})
        trips += [trip for trip, count in (((a, b), from_a), ((b, a), from_b)) if count]
    fleets = dcs.select("dc", "max_trucks").iter_rows()
    spare = {dc for dc, fleet in fleets if fleet is None or sent[dc] < fleet}
    while freed := {sender for sender, other in trips if other in spare} - spare:
        spare |= freed
    return spare


def _starts(sorted_keys: pl.Series, keys: int) -> np.ndarray:
    return np.searchsorted(_counts(sorted_keys), np.arange(keys + 1))


def _counts(column: pl.Series) -> np.ndarray:
    return np.array(column.cast(pl.Int64).to_numpy())


def _measures(column: pl.Series) -> np.ndarray:
    return np.array(column.cast(pl.Float64).to_numpy())
