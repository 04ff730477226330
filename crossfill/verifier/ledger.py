"""The verifier's own account of a night, drawn up from the inputs and the plan alone."""

from dataclasses import dataclass

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import NightResult, Plan
from crossfill.schemas.settings import Settings
from crossfill.verifier.postings import post_stock

TYPE_COLUMNS = {"volume": float, "weight": float, "cost_factor": float, "max_trucks": int}


@dataclass(frozen=True)
class Ledger:
    """The result under review, and the tables that the checks read."""

    result: NightResult
    routes: pl.DataFrame
    """Each truck, with its `home`, its type's columns, and its `true_hours` and `true_cost`."""
    hops: pl.DataFrame
    """Each drive from one stop to the next, numbered from 0, with its lane's columns."""
    lanes: pl.DataFrame
    """Each lane in use, with its `trucks` and the region at each end."""
    cargo: pl.DataFrame
    """The loads, with their item's columns and the `first_hop` and `last_hop` that they ride."""
    aboard: pl.DataFrame
    """Each hop that carries something, with what is aboard and the truck's room."""
    sends: pl.DataFrame
    """The units that overrides have `forced` onto each leg, in whole cases."""
    stock: pl.DataFrame
    """Each position, with every column that is published for it and its item's price and rate."""

    @property
    def settings(self) -> Settings:
        return self.result.inputs.settings

    @property
    def lane_uses(self) -> pl.DataFrame:
        """The hops, but a round trip's lane only once."""
        return self.hops.filter((pl.col("stop_count") > 2) | (pl.col("hop") == 0))


def open_ledger(result: NightResult) -> Ledger:
    """Draw up the account of a well-formed result."""
    inputs, plan = result.inputs, result.plan
    hops, sends = _hops(inputs, plan), _sends(inputs)
    routes, cargo = _routes(inputs, plan, hops), _cargo(inputs, plan, hops)
    aboard, stock = _aboard(routes, hops, cargo), post_stock(inputs, plan, sends)
    return Ledger(result, routes, hops, _lanes(inputs, hops), cargo, aboard, sends, stock)


def _hops(inputs: NightInputs, plan: Plan) -> pl.DataFrame:
    drives = [
        (truck, len(stops), hop, dc, stops[(hop + 1) % len(stops)])
        for truck, stops in plan.routes.select("truck", "stops").rows()
        for hop, dc in enumerate(stops)
    ]
    columns = dict.fromkeys(("truck", "stop_count", "hop"), int) | {"from_dc": str, "to_dc": str}
    turned = inputs.lanes.with_columns(dc_a="dc_b", dc_b="dc_a")
    return (
        pl.DataFrame(drives, columns, orient="row")
        .with_columns(
            dc_a=pl.min_horizontal("from_dc", "to_dc"), dc_b=pl.max_horizontal("from_dc", "to_dc")
        )
        .join(pl.concat([inputs.lanes, turned]), on=["dc_a", "dc_b"], how="left")
        .sort("truck", "hop")
    )


def _routes(inputs: NightInputs, plan: Plan, hops: pl.DataFrame) -> pl.DataFrame:
    truck = inputs.settings.trucks
    listed = inputs.fleet.select("dc", "truck_type", *TYPE_COLUMNS).rows()
    types = {row[:2]: row[2:] for row in listed} or {
        (None, "truck"): (truck.volume, truck.weight, None, None)
    }
    routes = plan.routes.with_columns(
        home=pl.col("stops").list.first(), route=pl.col("stops").list.join("–")
    )
    of_each_truck = [
        types.get((home, name)) or types.get((None, name)) or (None,) * len(TYPE_COLUMNS)
        for home, name in routes.select("home", "truck_type").rows()
    ]
    driven = hops.group_by("truck", "stop_count").agg(
        true_hours=pl.sum("round_trip_hours") / 2, fare=pl.sum("round_trip_cost") / 2
    )
    factor = pl.col("cost_factor").fill_null(1) * inputs.settings.costs.truck_cost_multiplier
    return (
        routes.hstack(pl.DataFrame(of_each_truck, TYPE_COLUMNS, orient="row"))
        .join(driven, on="truck", maintain_order="left")
        .with_columns(true_cost=pl.col("fare") * factor)
    )


def _lanes(inputs: NightInputs, hops: pl.DataFrame) -> pl.DataFrame:
    return (
        hops.group_by("dc_a", "dc_b", "days", "max_trucks")
        .agg(trucks=pl.n_unique("truck"))
        .join(inputs.dcs.select(dc_a="dc", region_a="region"), on="dc_a")
        .join(inputs.dcs.select(dc_b="dc", region_b="region"), on="dc_b")
        .sort("dc_a", "dc_b")
    )


def _cargo(inputs: NightInputs, plan: Plan, hops: pl.DataFrame) -> pl.DataFrame:
    cargo = plan.loads.join(inputs.items, on="sku", maintain_order="left")
    for end, name in (("from_dc", "first_hop"), ("to_dc", "last_hop")):
        numbered = hops.select("truck", end, pl.col("hop").alias(name))
        cargo = cargo.join(numbered, on=["truck", end], how="left", maintain_order="left")
    return cargo.with_columns(pl.col("case_pack").fill_null(1))


def _aboard(routes: pl.DataFrame, hops: pl.DataFrame, cargo: pl.DataFrame) -> pl.DataFrame:
    return (
        cargo.group_by("truck", "first_hop", "last_hop")
        .agg(
            volume_aboard=(pl.col("quantity") * pl.col("unit_volume")).sum(),
            weight_aboard=(pl.col("quantity") * pl.col("unit_weight")).sum(),
        )
        .join(hops, on="truck")
        .filter(pl.col("hop").is_between("first_hop", "last_hop"))
        .group_by("truck", "hop", "from_dc", "to_dc")
        .agg(pl.sum("volume_aboard", "weight_aboard"))
        .join(routes.select("truck", "volume", "weight"), on="truck")
        .sort("truck", "hop")
    )


def _sends(inputs: NightInputs) -> pl.DataFrame:
    """Several sends of a SKU on one leg mean the largest."""
    case = pl.col("case_pack").fill_null(1)
    return (
        inputs.overrides.filter(action="send")
        .join(inputs.items, on="sku")
        .group_by("to_dc", "sku", from_dc="dc")
        .agg(forced=((pl.col("quantity") + case - 1) // case * case).max())
    )
