"""Surplus and shortage of each SKU at each DC, before and after a plan."""

import polars as pl

from crossfill.night.inputs import NightInputs

KEY = ["dc", "sku"]


def compute_positions(inputs: NightInputs) -> pl.DataFrame:
    """Net the night's demand against stock: surplus = max(on_hand − demand, 0), and the reverse."""
    demand = inputs.orders.group_by(KEY).agg(demand=pl.sum("quantity").clip(0))
    flagged = inputs.frozen_positions.unique().with_columns(frozen=True)
    net = pl.col("on_hand") - pl.col("demand")
    return (
        inputs.inventory.join(demand, on=KEY, how="full", coalesce=True)
        .join(flagged, on=KEY, how="left")
        .with_columns(pl.col("on_hand", "demand", "protected", "on_order").fill_null(0))
        .select(
            *KEY,
            "on_hand",
            "demand",
            "protected",
            pl.col("order_up_to").fill_null(pl.col("on_hand")),
            frozen=pl.col("frozen").fill_null(False) | pl.col("dc").is_in(list(inputs.frozen_dcs)),
            surplus_before=net.clip(0),
            shortage_before=(-net).clip(0),
            on_order="on_order",
        )
        .sort(KEY)
    )


def apply_shipments(positions: pl.DataFrame, shipments: pl.DataFrame) -> pl.DataFrame:
    """Add each position's state after the trucks.

    replenishment = max(order_up_to − net stock − on_order, 0).
    """
    shipped = shipments.group_by("sku", dc="from_dc").agg(shipped=pl.sum("quantity"))
    received = shipments.group_by("sku", dc="to_dc").agg(received=pl.sum("quantity"))
    net = pl.col("on_hand") - pl.col("demand") + pl.col("received") - pl.col("shipped")
    new = received.select(KEY).join(positions, on=KEY, how="anti")
    if len(new):  # A send can bring a SKU to a DC that neither stocks nor orders it.
        new = new.with_columns(frozen=False)
        positions = pl.concat([positions, new], how="diagonal").fill_null(0).sort(KEY)
    return (
        positions.join(shipped, on=KEY, how="left", maintain_order="left")
        .join(received, on=KEY, how="left", maintain_order="left")
        .with_columns(pl.col("shipped", "received").fill_null(0))
        .with_columns(
            surplus_after=net.clip(0),
            shortage_after=(-net).clip(0),
            replenishment=(pl.col("order_up_to") - net - pl.col("on_order")).clip(0),
        )
        .select(pl.exclude("on_order"), "on_order")
    )
