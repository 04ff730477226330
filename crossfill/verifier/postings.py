"""The verifier's own account of each position."""

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import Plan


def position_number(inputs: NightInputs, dc: str = "dc") -> pl.Expr:
    """One integer for a DC and a SKU, null if either is unknown. It joins faster than two texts."""

    def number(column: str, listed: pl.Series) -> pl.Expr:
        return pl.col(column).cast(pl.Enum(listed), strict=False).to_physical().cast(pl.Int64)

    skus = inputs.items["sku"]
    return (number(dc, inputs.dcs["dc"]) * len(skus) + number("sku", skus)).alias("position")


def post_stock(inputs: NightInputs, plan: Plan, sends: pl.DataFrame) -> pl.DataFrame:
    """Post every inventory row, order line, load and send to its position, and total them."""
    here = position_number(inputs)
    entries = [
        inputs.inventory.select(here, "on_hand", "protected", "on_order", "order_up_to"),
        inputs.orders.select(here, ordered="quantity"),
        plan.loads.select(position_number(inputs, "from_dc"), shipped="quantity"),
        plan.loads.select(position_number(inputs, "to_dc"), received="quantity"),
        sends.select(position_number(inputs, "from_dc"), "forced"),
    ]
    totals = (
        pl.concat(entries, how="diagonal")
        .sort("position")
        .group_by("position", maintain_order=True)
        .agg(
            pl.sum("on_hand", "protected", "on_order", "ordered", "shipped", "received", "forced"),
            pl.max("order_up_to"),
        )
    )
    dcs = inputs.dcs.select("dc", in_frozen_dc=pl.col("dc").is_in(list(inputs.frozen_dcs)))
    items = inputs.items.select("sku", "unit_price", "shortage_rate")
    frozen = inputs.frozen_positions.select(here).to_series().implode()
    on_hand, demand = pl.col("on_hand"), pl.col("demand")
    available = on_hand + pl.col("received") - pl.col("shipped")

    def excess(more: pl.Expr, less: pl.Expr) -> pl.Expr:
        return pl.when(more > less).then(more - less).otherwise(0)

    return (
        totals.hstack(dcs[totals["position"] // len(items)])
        .hstack(items[totals["position"] % len(items)])
        .with_columns(
            demand=pl.max_horizontal("ordered", 0),
            order_up_to=pl.coalesce("order_up_to", "on_hand"),
            frozen=pl.col("position").is_in(frozen) | pl.col("in_frozen_dc"),
        )
        .with_columns(
            surplus_before=excess(on_hand, demand),
            shortage_before=excess(demand, on_hand),
            spare=pl.max_horizontal(on_hand - demand - pl.col("protected"), "forced"),
            surplus_after=excess(available, demand),
            shortage_after=excess(demand, available),
        )
        .with_columns(
            replenishment=excess(
                pl.col("order_up_to") + pl.col("shortage_after"),
                pl.col("surplus_after") + pl.col("on_order"),
            )
        )
    )
