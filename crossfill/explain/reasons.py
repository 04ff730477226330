"""Gives every unit that is still short a reason. `obstacles` holds the rule."""

import numpy as np
import polars as pl

from crossfill.explain.arcs import find_arcs
from crossfill.explain.network import case_fits, held_positions
from crossfill.explain.obstacles import find_obstacles
from crossfill.explain.plan_arrays import Items, Reason, Stock, counts, measures, starts
from crossfill.night.inputs import NightInputs
from crossfill.night.result import Plan
from crossfill.night.terms import overrides_of, priced_items, truck_types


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
        .pipe(_with_overrides, inputs, items)
        .sort("item", "dc_number")
    )
    region = pl.col("region").rank("dense").fill_null(0) * (not settings.planner.cross_region)
    units = find_obstacles(
        Stock(
            first=starts(stock["item"], items.height),
            dc=counts(stock["dc_number"]),
            **{name: counts(stock[name]) for name in Stock._fields[2:]},
        ),
        Items(
            case_pack=counts(items["case_pack"]),
            fits_a_truck=counts(items["fits_a_truck"]),
            **{name: measures(items[name]) for name in Items._fields[2:]},
        ),
        find_arcs(inputs, plan),
        counts(dcs.select(region).to_series()),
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
    return priced_items(inputs).with_columns(
        fits_a_truck=case_fits(truck_types(inputs)),
        case_volume=pl.col("case_pack") * pl.col("unit_volume"),
        case_weight=pl.col("case_pack") * pl.col("unit_weight").fill_null(0),
    )


def _with_overrides(stock: pl.DataFrame, inputs: NightInputs, items: pl.DataFrame) -> pl.DataFrame:
    """Add `held`, and the whole cases that sends take out of each position and bring to it."""
    case = pl.col("case_pack")
    sends = (
        overrides_of(inputs, "send")
        .join(items, on="sku")
        .group_by("dc", "to_dc", "sku")
        .agg(units=((pl.col("quantity") + case - 1) // case * case).max())
    )
    for end, name in (("dc", "forced_out"), ("to_dc", "forced_in")):
        forced = sends.group_by("sku", dc=end).agg(pl.sum("units").alias(name))
        stock = stock.join(forced, on=["dc", "sku"], how="left")
    return stock.with_columns(
        pl.col("forced_out", "forced_in").fill_null(0), held=held_positions(inputs)
    )
