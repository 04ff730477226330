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


def _stock(inputs: NightInputs, plan: Plan) -> pl.DataFrame:
    """Post every inventory row, order line and shipment to its position, and total them."""
    shipments = plan.shipments.lazy()
    entries = [
        inputs.inventory.lazy().select("dc", "sku", "on_hand", "protected", "order_up_to"),
        inputs.orders.lazy().select("dc", "sku", ordered="quantity"),
        shipments.select("sku", dc="from_dc", shipped="quantity"),
        shipments.select("sku", dc="to_dc", received="quantity"),
    ]
    on_hand, demand = pl.col("on_hand"), pl.col("demand")
    available = on_hand + pl.col("received") - pl.col("shipped")

    def excess(more: pl.Expr, less: pl.Expr) -> pl.Expr:
        return pl.when(more > less).then(more - less).otherwise(0)

    return (
        pl.concat(entries, how="diagonal")
        .group_by("dc", "sku")
        .agg(
            pl.sum("on_hand", "protected", "ordered", "shipped", "received"), pl.max("order_up_to")
        )
        .join(
            inputs.frozen_positions.lazy().select("dc", "sku", named=True).unique(),
            on=["dc", "sku"],
            how="left",
        )
        .join(inputs.items.lazy().select("sku", "unit_price", "shortage_rate"), on="sku")
        .with_columns(
            demand=pl.max_horizontal("ordered", 0),
            order_up_to=pl.coalesce("order_up_to", "on_hand"),
            frozen=pl.col("named").is_not_null() | pl.col("dc").is_in(list(inputs.frozen_dcs)),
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
        .collect()
    )
