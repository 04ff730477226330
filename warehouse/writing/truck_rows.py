"""A plan's trucks as stored rows: each one's room, its stops, and where its goods go on and off."""

import polars as pl

from crossfill.night.result import NightResult
from crossfill.night.terms import priced_lanes, truck_types

STOP = ["truck", "stop"]


def truck_tables(result: NightResult) -> dict[str, pl.DataFrame]:
    """The tables `fleet`, `routes`, `stops` and `loads`."""
    fleet = truck_types(result.inputs)
    routes = result.plan.routes.with_columns(dc=pl.col("stops").list.first()).join(
        fleet, on=["dc", "truck_type"], how="left", maintain_order="left"
    )
    stops = _stops(routes, priced_lanes(result.inputs))
    loads = _placed(result.plan.loads, stops)
    return {
        "fleet": fleet,
        "routes": routes.select(
            *result.plan.routes.columns, volume_capacity="volume", weight_capacity="weight"
        ),
        "stops": _with_goods(stops, loads, result.inputs.items),
        "loads": loads,
    }


def _stops(routes: pl.DataFrame, lanes: pl.DataFrame) -> pl.DataFrame:
    """A hop takes half of its lane's round trip, in hours and in cost."""
    hours = (pl.col("round_trip_hours") / 2).shift(fill_value=0).cum_sum().over("truck")
    return (
        routes.select("truck", "cost_factor", dc=pl.concat_list("stops", "dc"))
        .explode("dc")
        .with_columns(
            stop=pl.int_range(1, pl.len() + 1).over("truck"),
            next_dc=pl.col("dc").shift(-1).over("truck"),
        )
        .with_columns(
            dc_a=pl.min_horizontal("dc", "next_dc"), dc_b=pl.max_horizontal("dc", "next_dc")
        )
        .join(lanes, on=["dc_a", "dc_b"], how="left", maintain_order="left")
        .select(
            *(*STOP, "dc", "next_dc"),
            hours_from_departure=hours,
            hop_cost=(pl.col("round_trip_cost") * pl.col("cost_factor") / 2).fill_null(0),
        )
    )


def _placed(loads: pl.DataFrame, stops: pl.DataFrame) -> pl.DataFrame:
    """Goods from home go on at the first stop, and goods for home come off at the last."""
    on = stops.group_by("truck", from_dc="dc").agg(on_stop=pl.min("stop"))
    off = stops.group_by("truck", to_dc="dc").agg(off_stop=pl.max("stop"))
    return loads.join(on, on=["truck", "from_dc"], how="left", maintain_order="left").join(
        off, on=["truck", "to_dc"], how="left", maintain_order="left"
    )


def _with_goods(stops: pl.DataFrame, loads: pl.DataFrame, items: pl.DataFrame) -> pl.DataFrame:
    quantity, unit_weight = pl.col("quantity"), pl.col("unit_weight")
    off = loads.group_by("truck", stop="off_stop").agg(units_off=quantity.sum())
    on = loads.group_by("truck", stop="on_stop").agg(units_on=quantity.sum())
    aboard = (
        loads.join(items.select("sku", "unit_volume", "unit_weight"), on="sku")
        .with_columns(stop=pl.int_ranges("on_stop", "off_stop"))
        .explode("stop")
        .group_by(STOP)
        .agg(
            units_aboard=quantity.sum(),
            volume_aboard=(quantity * pl.col("unit_volume")).sum(),
            weight_aboard=(quantity * unit_weight).sum(),
            is_unweighed=unit_weight.is_null().any(),
        )
    )
    for goods in (off, on, aboard):
        stops = stops.join(goods, on=STOP, how="left", maintain_order="left")
    is_weighed = pl.col("is_unweighed").ne_missing(True)
    return stops.with_columns(
        pl.col("units_off", "units_on", "units_aboard", "volume_aboard").fill_null(0),
        weight_aboard=pl.when(is_weighed).then(pl.col("weight_aboard").fill_null(0)),
    ).drop("is_unweighed")
