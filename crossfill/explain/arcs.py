"""The legs that goods could still ride: on the trucks that run, or on one more."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl

from crossfill.explain.plan_arrays import Arcs, NewTrucks, Rides, counts, measures, starts
from crossfill.explain.tours import cheapest_tours
from crossfill.night.inputs import NightInputs
from crossfill.night.result import Plan
from crossfill.night.terms import open_lanes, overrides_of, truck_types

LEG = ["from_dc", "to_dc"]
SLACK = 1e-9
RIDES = pl.Schema({"from_dc": str, "to_dc": str, "volume": float, "weight": float})
WAYS = pl.Schema({"dc_a": str, "dc_b": str, "cost": float, "has_place": bool, "dc": str})


def find_arcs(inputs: NightInputs, plan: Plan) -> Arcs:
    """Each leg that a truck serves, that another could, or that only an override closes."""
    types = truck_types(inputs).with_columns(
        pl.col("volume", "weight").fill_null(np.inf) * (1 + SLACK)
    )
    rides, ways = _rides(inputs, plan, types), _ways(inputs, plan)
    legs = [ways.select(*LEG, "cost"), rides.select(*LEG, cost=pl.lit(np.inf))]
    legs = [each.with_columns(closed=False) for each in legs]
    if len(overrides_of(inputs, "close")):
        unclosed = _ways(replace(inputs, overrides=inputs.overrides.clear()), plan)
        legs.append(unclosed.select(*LEG, "cost", closed=True))
    dcs = inputs.dcs.sort("dc").with_row_index("number")
    limited = types.join(dcs, on="dc").drop_nulls("max_trucks")["dc"].to_list()
    limited += dcs.drop_nulls("max_trucks")["dc"].to_list()
    arcs = (
        pl.concat(legs)
        .group_by(LEG)
        .agg(pl.min("cost"), pl.col("closed").all())
        .join(dcs.select(from_dc="dc", source="number"), on="from_dc")
        .join(dcs.select(to_dc="dc", target="number"), on="to_dc")
        .sort("target", "cost", "source")
        .with_row_index("arc")
    )
    new = (
        ways.filter("has_place")
        .join(_spare_trucks(inputs, plan, types), on="dc")
        .select(*LEG, "volume", "weight", cost=pl.col("cost") * pl.col("cost_factor"))
        .unique()
    )
    rides, new = (each.join(arcs.select(*LEG, "arc"), on=LEG) for each in (rides, new))
    rides, new = rides.sort("arc"), new.sort("arc", "cost", "volume", "weight")
    return Arcs(
        first=starts(arcs["target"], len(dcs)),
        source=counts(arcs["source"]),
        target=counts(arcs["target"]),
        closed=counts(arcs["closed"]),
        fleet_limited=counts(arcs["from_dc"].is_in(limited) & arcs["to_dc"].is_in(limited)),
        rides=Rides(starts(rides["arc"], len(arcs)), *map(measures, rides["volume", "weight"])),
        new_trucks=NewTrucks(
            starts(new["arc"], len(arcs)), *map(measures, new["volume", "weight", "cost"])
        ),
    )


def _rides(inputs: NightInputs, plan: Plan, types: pl.DataFrame) -> pl.DataFrame:
    """For each truck and each leg that it serves, the room on the fullest hop of that leg."""
    room = {row[:2]: row[2:] for row in types["dc", "truck_type", "volume", "weight"].rows()}
    stops, left = {}, {}
    for truck, kind, route in plan.routes.select("truck", "truck_type", "stops").rows():
        stops[truck], left[truck] = route, np.tile(room[route[0], kind], (len(route), 1))
    sizes = pl.col("unit_volume", "unit_weight").fill_null(0) * pl.col("quantity")
    loads = plan.loads.join(inputs.items, on="sku", maintain_order="left")
    by_leg = loads.group_by("truck", *LEG, maintain_order=True).agg(sizes.sum())
    for truck, from_dc, to_dc, *size in by_leg.rows():
        left[truck][stops[truck].index(from_dc) : stops[truck].index(to_dc) or None] -= size
    rides = [
        (from_dc, to_dc, *left[truck][on:off].min(axis=0).tolist())
        for truck, route in stops.items()
        for (on, from_dc), (off, to_dc) in itertools.combinations(enumerate([*route, route[0]]), 2)
        if from_dc != to_dc
    ]
    return pl.DataFrame(rides, RIDES, orient="row")


def _ways(inputs: NightInputs, plan: Plan) -> pl.DataFrame:
    """For each leg, a route that serves it: one row for each `dc` that could be its home."""
    trucks, lanes = inputs.settings.trucks, open_lanes(inputs)
    used = Counter(lane for stops in plan.routes["stops"].to_list() for lane in _lanes_of(stops))
    limits = lanes.drop_nulls("max_trucks").select("dc_a", "dc_b", "max_trucks").rows()
    full = {frozenset(ends) for *ends, most in limits if used[frozenset(ends)] >= most}
    short = lanes.filter(pl.col("round_trip_hours") <= trucks.window_hours)
    routes = {
        (a, b): (cost, [a, b]) for a, b, cost in short["dc_a", "dc_b", "round_trip_cost"].rows()
    }
    routes |= cheapest_tours(lanes, trucks.window_hours, trucks.max_stops)
    ways = pl.DataFrame(
        [
            (*pair, cost, not (full and full & _lanes_of(stops)), home)
            for pair, (cost, stops) in routes.items()
            for home in stops
        ],
        WAYS,
        orient="row",
    )
    return pl.concat(
        ways.with_columns(from_dc=start, to_dc=end)
        for start, end in (("dc_a", "dc_b"), ("dc_b", "dc_a"))
    )


def _lanes_of(stops: list[str]) -> set[frozenset[str]]:
    return set(map(frozenset, itertools.pairwise([*stops, stops[0]])))


def _spare_trucks(inputs: NightInputs, plan: Plan, types: pl.DataFrame) -> pl.DataFrame:
    """The types of which a DC has one more. With one type, it may leave a round trip to another."""
    routes = plan.routes.with_columns(dc=pl.col("stops").list.first())
    sent = Counter(routes["dc"])
    fleets = inputs.dcs.select("dc", "max_trucks").iter_rows()
    spare = {dc for dc, fleet in fleets if fleet is None or sent[dc] < fleet}
    if inputs.fleet.is_empty():
        trips = [stops for stops in routes["stops"].to_list() if len(stops) == 2]
        while freed := {home for home, other in trips if other in spare} - spare:
            spare |= freed
    of_type = routes.group_by("dc", "truck_type").len("sent")
    return types.join(of_type, on=["dc", "truck_type"], how="left").filter(
        pl.col("dc").is_in(list(spare)),
        (pl.col("sent").fill_null(0) < pl.col("max_trucks")).fill_null(True),
    )
