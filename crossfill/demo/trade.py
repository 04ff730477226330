"""A made-up company's stock and daily orders."""

import datetime
from statistics import NormalDist

import numpy as np
import polars as pl

from crossfill.demo.design import Design

STEADINESS = 3.0
"""The shape of the gamma that scales a position's day. Lower makes demand lumpier."""
UNITS_PER_LINE = 4
LINES_PER_ORDER = 3


def mean_demand(design: Design, dcs: pl.DataFrame, items: pl.DataFrame) -> pl.DataFrame:
    """Each position's `mean` units a day: the DC's size, the SKU's popularity and local taste."""
    random = design.random("popularity")
    size = np.exp(design.random("sizes").normal(0, 0.5, design.dcs))
    popularity = np.exp(random.normal(0, 1.2, design.skus))
    mean = np.outer(size, popularity).ravel() * random.gamma(10, 0.1, design.dcs * design.skus)
    return (
        dcs.select("dc")
        .join(items.select("sku"), how="cross", maintain_order="left_right")
        .with_columns(mean=mean * design.demand / mean.mean())
    )


def stock_up(design: Design, positions: pl.DataFrame) -> pl.DataFrame:
    """Each position holds the `service` quantile of its demand, by Wilson and Hilferty's rule."""
    mean = positions["mean"].to_numpy()
    spread = (1 / mean + 1 / STEADINESS) / 9
    root = 1 - spread + NormalDist().inv_cdf(design.service) * np.sqrt(spread)
    on_hand = np.rint(mean * root.clip(0) ** 3).astype(np.int64)
    inventory = positions.select("dc", "sku", on_hand=on_hand)
    if not design.rules:
        return inventory
    guarded = design.random("protected").random(len(mean)) < 0.2
    return inventory.with_columns(order_up_to=on_hand, protected=guarded * (on_hand // 5))


def take_orders(design: Design, positions: pl.DataFrame, date: datetime.date) -> pl.DataFrame:
    """One day's order lines. A position's demand is Poisson around a gamma multiple of its mean."""
    random = design.random(f"orders of {date}")
    rush = random.gamma(STEADINESS, 1 / STEADINESS, len(positions))
    ordered = random.poisson(positions["mean"].to_numpy() * rush)
    demand = positions.select("dc", "sku", quantity=ordered).filter(pl.col("quantity") > 0)
    if not design.order_ids:
        return demand
    quantity = demand["quantity"].to_numpy()
    count = 1 + random.binomial(quantity - 1, 1 / UNITS_PER_LINE)
    source = np.repeat(np.arange(len(demand)), count)
    line = np.arange(len(source)) - (np.cumsum(count) - count)[source]
    buyer = pl.lit(pl.Series(random.random(len(source)))) * pl.len().over("dc") / LINES_PER_ORDER
    account = pl.format("{}-{}", "dc", (buyer.cast(pl.Int64) + 1).cast(pl.String).str.zfill(4))
    return (
        demand[source]
        .with_columns(quantity=(quantity[source] + line) // count[source], customer=account)
        .group_by("customer", "dc", "sku")
        .agg(pl.sum("quantity"))
        .select(pl.format(f"{date:%y%m%d}-{{}}", "customer").alias("order_id"), pl.all())
        .sort("order_id", "sku")
    )
