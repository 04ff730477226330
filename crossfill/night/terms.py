"""The night's lanes and items, with the settings that open and price them applied."""

import polars as pl

from crossfill.night.inputs import NightInputs

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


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


def usable_lanes(inputs: NightInputs) -> pl.DataFrame:
    """The lanes that may get a truck tonight.

    round_trip_hours ≤ window_hours, the weekday is in `days`, `max_trucks` is not 0, neither end
    is frozen, and both ends are in one region unless `cross_region` is set.
    """
    settings = inputs.settings
    weekday = WEEKDAYS[inputs.business_date.weekday()]
    regions = dict(inputs.dcs.select("dc", "region").iter_rows())
    frozen = list(inputs.frozen_dcs)

    def region(end: str) -> pl.Expr:
        return pl.col(end).replace_strict(regions, default=None, return_dtype=pl.String)

    return priced_lanes(inputs).filter(
        pl.col("round_trip_hours") <= settings.trucks.window_hours,
        pl.col("days").str.contains(weekday, literal=True).fill_null(True),
        pl.col("max_trucks").ne_missing(0),
        ~pl.col("dc_a").is_in(frozen) & ~pl.col("dc_b").is_in(frozen),
        region("dc_a").eq_missing(region("dc_b")) | settings.planner.cross_region,
    )
