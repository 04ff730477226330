"""Is the result well formed? The other checks rely on it."""

import polars as pl

from crossfill.night.result import SHIPMENTS, TRUCKS, NightResult
from crossfill.verifier.sentences import Faults, report

POSITION_COUNTS = (
    *("on_hand", "demand", "protected", "order_up_to", "surplus_before", "shortage_before"),
    *("shipped", "received", "surplus_after", "shortage_after", "replenishment"),
)
POSITIONS = pl.Schema(
    {"dc": pl.String(), "sku": pl.String(), "frozen": pl.Boolean()}
    | dict.fromkeys(POSITION_COUNTS, pl.Int64())
)


def check_columns(result: NightResult) -> Faults:
    """Each table has its columns and no empty cell. Counts are integers, so units are whole."""
    for name, table, schema in (
        ("trucks", result.plan.trucks, TRUCKS),
        ("shipments", result.plan.shipments, SHIPMENTS),
        ("positions", result.positions, POSITIONS),
    ):
        for column, kind in schema.items():
            if table.schema.get(column) != kind:
                yield f"{name} lacks a column {column} of type {kind}"
            elif table[column].has_nulls():
                yield f"{name} has an empty {column}"


def check_rows(result: NightResult) -> Faults:
    """Each row is there once, names what the site has, and counts something above 0."""
    trucks, shipments, inputs = result.plan.trucks, result.plan.shipments, result.inputs
    ends = inputs.lanes.select("dc_a", "dc_b")
    lanes = pl.concat([ends, ends.select(dc_a="dc_b", dc_b="dc_a")]).with_columns(listed=True)
    yield from report(
        trucks.join(lanes, on=["dc_a", "dc_b"], how="left", maintain_order="left"),
        pl.col("listed").is_null(),
        "trucks run on {dc_a}–{dc_b}, which is not a lane",
    )
    yield from report(
        trucks,
        (pl.col("dc_a") >= pl.col("dc_b")) | ~pl.struct("dc_a", "dc_b").is_first_distinct(),
        "{dc_a}–{dc_b} is listed twice, or with its ends out of order",
    )
    yield from report(
        trucks,
        (pl.col("trucks") < 1)
        | (pl.min_horizontal("trucks_from_a", "trucks_from_b") < 0)
        | (pl.col("trucks_from_a") + pl.col("trucks_from_b") != pl.col("trucks")),
        "{dc_a}–{dc_b} lists {trucks} trucks, sent as {trucks_from_a} and {trucks_from_b}",
    )
    yield from report(
        shipments,
        ~pl.col("sku").is_in(inputs.items["sku"].implode()),
        "{from_dc} ships {sku}, which is not an item",
    )
    yield from report(
        shipments,
        ~pl.struct("from_dc", "to_dc", "sku").is_first_distinct(),
        "{sku} from {from_dc} to {to_dc} is listed twice",
    )
    yield from report(
        shipments, pl.col("quantity") < 1, "{from_dc} ships {quantity} of {sku} to {to_dc}"
    )
    yield from report(
        shipments.with_columns(
            dc_a=pl.min_horizontal("from_dc", "to_dc"), dc_b=pl.max_horizontal("from_dc", "to_dc")
        ).join(trucks, on=["dc_a", "dc_b"], how="left", maintain_order="left"),
        pl.col("trucks").is_null(),
        "{sku} goes from {from_dc} to {to_dc} with no truck",
    )
