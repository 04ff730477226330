"""A night's result as the rows of the stored tables, less their `plan_id`."""

import logging
from dataclasses import asdict

import polars as pl

from crossfill.explain.chains import trace_chains
from crossfill.explain.empty_plan import why_plan_is_empty
from crossfill.explain.reasons import shortage_reasons
from crossfill.night.inputs import OVERRIDE_ROWS, UNUSUAL
from crossfill.night.result import SHIPMENTS, TRUCKS, NightResult
from crossfill.night.terms import priced_items, priced_lanes
from crossfill.redaction import redact
from crossfill.warehouse.storage.database import storable
from crossfill.warehouse.writing.order_totals import order_totals
from crossfill.warehouse.writing.truck_rows import truck_tables

logger = logging.getLogger("crossfill.warehouse")

PARTS = pl.Schema(
    {
        "part": pl.String,
        "dcs": pl.Int64,
        "skus": pl.Int64,
        "status": pl.String,
        "operating_cost": pl.Float64,
        "lower_bound": pl.Float64,
        "seconds": pl.Float64,
        "solver_fault": pl.String,
        "has_tours": pl.Boolean,
    }
)
POSITIONS = (
    *("dc", "sku", "on_hand", "demand", "protected", "order_up_to", "frozen"),
    *("surplus_before", "shortage_before", "shipped", "received"),
    *("surplus_after", "shortage_after", "replenishment", "on_order"),
)


def plan_tables(result: NightResult) -> dict[str, pl.DataFrame]:
    """Every table that a plan adds to, by name."""
    inputs = result.inputs
    warnings = list(result.warnings)
    try:
        explanation = {
            "chains": trace_chains(result.plan.shipments, result.positions),
            "shortage_reasons": shortage_reasons(inputs, result.plan, result.positions),
        }
        why_empty = why_plan_is_empty(result)
    except Exception as error:
        # The plan is verified, and the trucks must leave whether or not it can be explained.
        explanation, why_empty = {}, None
        warnings.append(f"Chains and reasons were not recorded: {type(error).__name__}: {error}")
        logger.warning("%s", warnings[-1])
    tables = {
        "plans": _night_row(result).with_columns(why_empty=pl.lit(why_empty, pl.String)),
        "warnings": pl.DataFrame(
            {"warning": [storable(redact(text)) for text in warnings]},
            schema={"warning": pl.String},
        ).with_row_index("number"),
        "parts": pl.DataFrame([asdict(part) for part in result.parts], schema=PARTS),
        "trucks": result.plan.trucks.select(TRUCKS.names()),
        "shipments": result.plan.shipments.select(SHIPMENTS.names()),
        "positions": result.positions.select(POSITIONS),
        "rejected_rows": inputs.rejected_rows.select("file", "line", "reason"),
        "dcs": inputs.dcs.sort("dc").select(
            *("dc", "region", "latitude", "longitude", "max_trucks"),
            dc_name="name",
            frozen=pl.col("dc").is_in(list(inputs.frozen_dcs)),
        ),
        "items": priced_items(inputs)
        .join(result.positions, on="sku", how="semi", maintain_order="left")
        .select(
            *("sku", "unit_price", "penalty", "unit_volume", "unit_weight", "case_pack"),
            item_name="name",
        ),
        "lanes": priced_lanes(inputs).select(
            "dc_a", "dc_b", "round_trip_hours", "round_trip_cost", "max_trucks", "days"
        ),
        "overrides": inputs.overrides.select(OVERRIDE_ROWS.names()),
        "unusual": inputs.unusual.select(UNUSUAL.names()),
        "order_totals": order_totals(inputs.orders),
    }
    return tables | truck_tables(result) | explanation


def _night_row(result: NightResult) -> pl.DataFrame:
    inputs, positions = result.inputs, result.positions
    has_one_type = inputs.fleet.is_empty()
    row = asdict(result.kpis) | {
        "business_date": inputs.business_date,
        "trucks": result.plan.routes.height,
        "tours": result.plan.routes.filter(pl.col("stops").list.len() > 2).height,
        "units_shipped": result.plan.shipments["quantity"].sum(),
        "demand": positions["demand"].sum(),
        "shortage_before": positions["shortage_before"].sum(),
        "shortage_after": positions["shortage_after"].sum(),
        "rejected_rows": inputs.rejected_rows.height,
        "handling_per_unit": inputs.settings.costs.handling_per_unit,
        "holding_rate_per_year": inputs.settings.costs.holding_rate_per_year,
        "truck_volume": inputs.settings.trucks.volume if has_one_type else None,
        "truck_weight": inputs.settings.trucks.weight if has_one_type else None,
    }
    nullable = ("order_fill_rate_before", "order_fill_rate_after", "truck_volume", "truck_weight")
    return pl.DataFrame([row], schema_overrides=dict.fromkeys(nullable, pl.Float64()))
