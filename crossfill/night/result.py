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


@dataclass(frozen=True)
class Plan:
    """The trucks that run and what they carry, both sorted by their keys."""

    trucks: pl.DataFrame
    """One row for each lane in use, with `dc_a` < `dc_b` as text."""
    shipments: pl.DataFrame
    """One row for each SKU on a leg, in units."""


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

    Columns: dc, sku, on_hand, demand, protected, order_up_to, frozen, surplus_before,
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
