"""What the report knows of a night, as plain records. Fields are named as the views' columns.

A night from the warehouse's first format has no names, prices or volumes, so those may be None.
"""

import datetime
from dataclasses import dataclass

from crossfill.report.changes import Changes
from crossfill.report.dcs import Dc
from crossfill.report.trucks import Truck


@dataclass(frozen=True)
class Figures:
    """A night's KPIs."""

    business_date: datetime.date
    trucking_cost: float
    handling_cost: float
    shortage_cost: float
    holding_cost: float
    operating_cost: float
    baseline_cost: float
    savings: float
    lower_bound: float
    gap: float
    item_fill_rate_before: float
    item_fill_rate_after: float
    order_fill_rate_before: float | None
    order_fill_rate_after: float | None
    trucks: int
    tours: int
    units_shipped: int
    demand: int
    shortage_before: int
    shortage_after: int


@dataclass(frozen=True)
class Region:
    region: str | None
    dcs: int
    trucks: int
    baseline_cost: float
    operating_cost: float
    savings: float
    item_fill_rate_before: float
    item_fill_rate_after: float


@dataclass(frozen=True)
class Override:
    action: str
    dc: str | None
    to_dc: str | None
    sku: str | None
    quantity: int | None
    from_date: datetime.date | None
    to_date: datetime.date | None
    note: str | None


@dataclass(frozen=True)
class Reason:
    """Why so many units, at such a cost, are still short."""

    reason: str
    explanation: str
    units: int
    shortage_cost: float | None


@dataclass(frozen=True)
class Shortage:
    dc: str
    sku: str
    item_name: str | None
    units: int
    shortage_cost: float | None
    reasons: list[tuple[str, int]]
    """Each reason's code and units, the largest first."""


@dataclass(frozen=True)
class Night:
    site: str
    run_id: str
    figures: Figures
    released_at: datetime.datetime | None
    is_pruned: bool
    """Its trucks, shortages and rejected rows are then gone."""
    why_empty: str | None
    ran_out_of_time: bool
    allowed_tours: bool
    unusual: list[str]
    warnings: list[str]
    overrides: list[Override]
    changes: Changes | None
    dcs: list[Dc]
    regions: list[Region]
    trucks: list[Truck]
    units_through_chains: int
    reasons: list[Reason]
    """All the remaining shortages, by reason, dearest first."""
    dearest_shortages: list[Shortage]
    short_positions: int
    rejected_rows: list[tuple[str, int | None, str]]
    rejected_row_count: int
    history: list[Figures]
    """The nights up to and including this one, oldest first."""
    names: dict[str, str]
    """What to call each DC."""
