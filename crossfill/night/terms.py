"""The night's lanes, items and trucks, as the settings and overrides open and price them."""

import polars as pl

from crossfill.night.inputs import NightInputs

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
ONLY_TYPE = "truck"
"""The `truck_type` of a site with no fleet table."""


def priced_items(inputs: NightInputs) -> pl.DataFrame:
    """The items by SKU, with `case_pack` filled in and `penalty`, the cost of one unit short."""
    multiplier = inputs.settings.costs.shortage_rate_multiplier
    return inputs.items.with_columns(
        pl.col("case_pack").fill_null(1),
        penalty=pl.col("unit_price") * pl.col("shortage_rate") * multiplier,
    ).sort("sku")


def priced_lanes(inputs: NightInputs) -> pl.DataFrame:
    """Every lane, sorted and with `dc_a` < `dc_b`, at the cost that a truck has tonight."""
    multiplier = inputs.settings.costs.truck_cost_multiplier
    return inputs.lanes.with_columns(
        dc_a=pl.min_horizontal("dc_a", "dc_b"),
        dc_b=pl.max_horizontal("dc_a", "dc_b"),
        round_trip_cost=pl.col("round_trip_cost") * multiplier,
    ).sort("dc_a", "dc_b")


def truck_types(inputs: NightInputs) -> pl.DataFrame:
    """The types that each DC has: dc, truck_type, volume, weight, cost_factor and max_trucks.

    A DC's own row for a type wins over the row for every DC. Null means no limit.
    """
    trucks, fleet = inputs.settings.trucks, inputs.fleet
    if fleet.is_empty():
        only = {"truck_type": ONLY_TYPE, "volume": trucks.volume, "weight": trucks.weight}
        fleet = pl.DataFrame([only], fleet.schema)
    shared = inputs.dcs.select("dc").join(
        fleet.filter(pl.col("dc").is_null()).drop("dc"), how="cross"
    )
    return (
        pl.concat([fleet.drop_nulls("dc").select(shared.columns), shared])
        .unique(["dc", "truck_type"], keep="first")
        .with_columns(pl.col("cost_factor").fill_null(1.0))
        .sort("dc", "truck_type")
    )


def overrides_of(inputs: NightInputs, action: str) -> pl.DataFrame:
    """The overrides in force with that action."""
    return inputs.overrides.filter(pl.col("action") == action)


def open_lanes(inputs: NightInputs) -> pl.DataFrame:
    """The lanes that a route may hop along tonight, whatever the window.

    The weekday is in `days`, `max_trucks` is not 0, no override closes the lane, neither end is
    frozen or closed, and both ends are in one region unless `cross_region` is set.
    """
    weekday = WEEKDAYS[inputs.business_date.weekday()]
    regions = dict(inputs.dcs.select("dc", "region").iter_rows())
    closures = overrides_of(inputs, "close")
    shut = [*inputs.frozen_dcs, *closures.filter(pl.col("to_dc").is_null())["dc"]]
    closed_lanes = closures.drop_nulls("to_dc").select(
        dc_a=pl.min_horizontal("dc", "to_dc"), dc_b=pl.max_horizontal("dc", "to_dc")
    )

    def region(end: str) -> pl.Expr:
        return pl.col(end).replace_strict(regions, default=None, return_dtype=pl.String)

    return (
        priced_lanes(inputs)
        .join(closed_lanes, on=["dc_a", "dc_b"], how="anti", maintain_order="left")
        .filter(
            pl.col("days").str.contains(weekday, literal=True).fill_null(True),
            pl.col("max_trucks").ne_missing(0),
            ~pl.col("dc_a").is_in(shut) & ~pl.col("dc_b").is_in(shut),
            region("dc_a").eq_missing(region("dc_b")) | inputs.settings.planner.cross_region,
        )
    )


def usable_lanes(inputs: NightInputs) -> pl.DataFrame:
    """The open lanes that may get a round trip: round_trip_hours ≤ window_hours."""
    window = inputs.settings.trucks.window_hours
    return open_lanes(inputs).filter(pl.col("round_trip_hours") <= window)
