"""The verifier's own account of a night, drawn up from the inputs and the plan alone."""

from dataclasses import dataclass

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import NightResult, Plan
from crossfill.schemas.settings import Settings


@dataclass(frozen=True)
class Ledger:
    """The result under review, and the tables that the checks read."""

    result: NightResult
    lanes: pl.DataFrame
    """The plan's trucks, with their lane's columns and the region at each end."""
    cargo: pl.DataFrame
    """The plan's shipments, with their item's columns."""
    legs: pl.DataFrame
    """The volume and weight in each direction of a lane that carries something, and its trucks."""
    stock: pl.DataFrame
    """Each position, with every column that is published for it and its item's price and rate."""

    @property
    def settings(self) -> Settings:
        return self.result.inputs.settings


def open_ledger(result: NightResult) -> Ledger:
    """Draw up the account of a well-formed result."""
    inputs, plan = result.inputs, result.plan
    cargo = plan.shipments.join(inputs.items, on="sku", maintain_order="left").with_columns(
        pl.col("case_pack").fill_null(1)
    )
    return Ledger(result, _lanes(inputs, plan), cargo, _legs(cargo, plan), _stock(inputs, plan))


def _lanes(inputs: NightInputs, plan: Plan) -> pl.DataFrame:
    turned = inputs.lanes.with_columns(dc_a="dc_b", dc_b="dc_a")
    return (
        plan.trucks.join(pl.concat([inputs.lanes, turned]), on=["dc_a", "dc_b"])
        .join(inputs.dcs.select(dc_a="dc", region_a="region"), on="dc_a")
        .join(inputs.dcs.select(dc_b="dc", region_b="region"), on="dc_b")
        .sort("dc_a", "dc_b")
    )


def _legs(cargo: pl.DataFrame, plan: Plan) -> pl.DataFrame:
    directions = pl.concat(
        plan.trucks.select("dc_a", "dc_b", "trucks", from_dc=start, to_dc=end)
        for start, end in (("dc_a", "dc_b"), ("dc_b", "dc_a"))
    )
    return (
        cargo.group_by("from_dc", "to_dc")
        .agg(
            volume=(pl.col("quantity") * pl.col("unit_volume")).sum(),
            weight=(pl.col("quantity") * pl.col("unit_weight")).sum(),
        )
        .join(directions, on=["from_dc", "to_dc"])
        .sort("from_dc", "to_dc")
    )


def position_number(inputs: NightInputs, dc: str = "dc") -> pl.Expr:
    """One integer for a DC and a SKU, null if either is unknown. It joins faster than two texts."""

    def number(column: str, listed: pl.Series) -> pl.Expr:
        return pl.col(column).cast(pl.Enum(listed), strict=False).to_physical().cast(pl.Int64)

    skus = inputs.items["sku"]
    return (number(dc, inputs.dcs["dc"]) * len(skus) + number("sku", skus)).alias("position")


def _stock(inputs: NightInputs, plan: Plan) -> pl.DataFrame:
    """Post every inventory row, order line and shipment to its position, and total them."""
    here = position_number(inputs)
    entries = [
        inputs.inventory.select(here, "on_hand", "protected", "order_up_to"),
        inputs.orders.select(here, ordered="quantity"),
        plan.shipments.select(position_number(inputs, "from_dc"), shipped="quantity"),
        plan.shipments.select(position_number(inputs, "to_dc"), received="quantity"),
    ]
    totals = (
        pl.concat(entries, how="diagonal")
        .sort("position")
        .group_by("position", maintain_order=True)
        .agg(
            pl.sum("on_hand", "protected", "ordered", "shipped", "received"), pl.max("order_up_to")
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
            free_surplus=excess(on_hand, demand + pl.col("protected")),
            surplus_after=excess(available, demand),
            shortage_after=excess(demand, available),
        )
        .with_columns(
            replenishment=excess(
                pl.col("order_up_to") + pl.col("shortage_after"), pl.col("surplus_after")
            )
        )
    )
