"""A night's plan and what follows from it."""

from dataclasses import dataclass

import polars as pl

from crossfill.night.inputs import NightInputs

TRUCKS = pl.Schema(
    {
        "dc_a": pl.String,
        "dc_b": pl.String,
        "trucks": pl.Int64,
        "trucks_from_a": pl.Int64,
        "trucks_from_b": pl.Int64,
    }
)
SHIPMENTS = pl.Schema(
    {"from_dc": pl.String, "to_dc": pl.String, "sku": pl.String, "quantity": pl.Int64}
)
ROUTES = pl.Schema(
    {
        "truck": pl.Int64(),
        "truck_type": pl.String(),
        "stops": pl.List(pl.String),
        "hours": pl.Float64(),
        "cost": pl.Float64(),
    }
)
LOADS = pl.Schema({"truck": pl.Int64} | dict(SHIPMENTS))


@dataclass(frozen=True)
class Plan:
    """The trucks that run and what they carry, each table sorted by their keys."""

    trucks: pl.DataFrame
    """One row for each lane with routes of two stops, with `dc_a` < `dc_b` as text."""
    shipments: pl.DataFrame
    """One row for each SKU on a leg, in units. On a tour, a leg's ends need no lane."""
    routes: pl.DataFrame
    """One row for each truck, numbered from 1. Its `stops` begin at home, and hold each DC once."""
    loads: pl.DataFrame
    """One row for each SKU that a truck carries on a leg. They add up to `shipments`."""

    @classmethod
    def of(cls, routes: pl.DataFrame, loads: pl.DataFrame) -> "Plan":
        """The plan with these trucks and loads, and the totals that follow from them."""
        stops = pl.col("stops").list
        is_from_a = stops.first() < stops.last()
        trucks = (
            routes.filter(stops.len() == 2)
            .group_by(dc_a=stops.min(), dc_b=stops.max())
            .agg(trucks=pl.len(), trucks_from_a=is_from_a.sum(), trucks_from_b=(~is_from_a).sum())
        )
        leg = ["from_dc", "to_dc", "sku"]
        shipments = loads.group_by(leg).agg(pl.sum("quantity"))
        return cls(
            trucks.cast(TRUCKS).sort("dc_a", "dc_b"),
            shipments.sort(leg),
            routes.sort("truck"),
            loads.sort("truck", *leg),
        )


@dataclass(frozen=True)
class PartOutcome:
    """How planning ended for one part of the network."""

    part: str
    dcs: int
    skus: int
    status: str
    """`optimal` (within the target gap), `time_limit`, or `stalled` (nothing left to try)."""
    operating_cost: float
    lower_bound: float
    seconds: float
    solver_fault: str | None
    """What happened to CBC, if it crashed or hung. The plan is then the best found without it."""
    has_tours: bool = False
    """Whether routes of more than two stops were open to it. Its bound is then weaker."""


@dataclass(frozen=True)
class Kpis:
    """A night's figures. A fill rate is 1 when nothing was ordered."""

    trucking_cost: float
    handling_cost: float
    shortage_cost: float
    holding_cost: float
    operating_cost: float
    total_cost: float
    baseline_cost: float
    savings: float
    lower_bound: float
    gap: float
    item_fill_rate_before: float
    item_fill_rate_after: float
    order_fill_rate_before: float | None
    order_fill_rate_after: float | None


@dataclass(frozen=True)
class NightResult:
    """Everything that is published for a night."""

    inputs: NightInputs
    plan: Plan
    positions: pl.DataFrame
    """One row for each position with an inventory row, an order or a shipment, sorted by its key.

    Columns: dc, sku, on_hand, demand, protected, on_order, order_up_to, frozen, surplus_before,
    shortage_before, shipped, received, surplus_after, shortage_after, replenishment. None is null.
    """
    kpis: Kpis
    parts: tuple[PartOutcome, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reader's warnings, then one for each part that lost its solver."""
        return self.inputs.warnings + tuple(
            f"{part.part}: {part.solver_fault}. The plan is the best found without it."
            for part in self.parts
            if part.solver_fault
        )
