"""Is the result well formed? The other checks rely on it."""

import polars as pl

from crossfill.night.result import LOADS, ROUTES, SHIPMENTS, TRUCKS, NightResult
from crossfill.verifier.sentences import Faults, report

POSITION_COUNTS = (
    *("on_hand", "demand", "protected", "on_order", "order_up_to", "surplus_before"),
    *("shortage_before", "shipped", "received", "surplus_after", "shortage_after", "replenishment"),
)
POSITIONS = pl.Schema(
    {"dc": pl.String(), "sku": pl.String(), "frozen": pl.Boolean()}
    | dict.fromkeys(POSITION_COUNTS, pl.Int64())
)


def check_columns(result: NightResult) -> Faults:
    """Each table has its columns and no empty cell. Counts are integers, so units are whole."""
    for name, table, schema in (
        ("routes", result.plan.routes, ROUTES),
        ("loads", result.plan.loads, LOADS),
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
    routes, loads, inputs = result.plan.routes, result.plan.loads, result.inputs
    dcs, stops = inputs.dcs["dc"].implode(), pl.col("stops").list
    yield from report(routes, ~pl.col("truck").is_first_distinct(), "two routes are truck {truck}")
    yield from report(
        routes,
        (stops.len() < 2) | (stops.n_unique() < stops.len()),
        "truck {truck} has the stops {stops}, and needs two or more, each once",
    )
    yield from report(
        routes.filter(stops.len() > 0).explode("stops"),
        ~pl.col("stops").is_in(dcs).fill_null(False),
        "truck {truck} calls at {stops}, which is not a DC",
    )
    load = "{sku} from {from_dc} to {to_dc}"
    for broken, sentence in (
        (~pl.col("truck").is_in(routes["truck"].implode()), "which has no route"),
        (~pl.col("sku").is_in(inputs.items["sku"].implode()), "but it is not an item"),
        (~pl.col("from_dc").is_in(dcs) | ~pl.col("to_dc").is_in(dcs), "but one end is not a DC"),
        (~pl.struct("truck", "from_dc", "to_dc", "sku").is_first_distinct(), "listed twice"),
        (pl.col("quantity") < 1, "with a quantity of {quantity}"),
    ):
        yield from report(loads, broken, f"{load} is on truck {{truck}}, {sentence}")
