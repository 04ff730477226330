"""Tries levels on drawn nights with the real planner, to learn their cost and their trucks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from crossfill.intake import override_settings
from crossfill.night.inputs import NightInputs
from crossfill.night.result import Plan
from crossfill.night.terms import priced_lanes
from crossfill.study.replay.grid import Grid, Stock
from crossfill.study.runner import Outcome, Runner
from crossfill.study.tuning.marginal import Legs

TARGET_GAP = 0.005
FULL = 0.9
"""Trucks that are loaded to this share count as full."""


@dataclass(frozen=True)
class Rehearsed:
    """Levels, their mean total cost, and the legs that ran for them."""

    levels: np.ndarray
    cost: float
    legs: Legs


def drawn_night(like: NightInputs, demand: np.ndarray, grid: Grid) -> NightInputs:
    """A night with the date and network of a real one, and other demand."""
    orders = pl.concat(
        [like.orders.clear(), grid.table(demand > 0, quantity=demand)], how="diagonal"
    )
    gap = max(like.settings.planner.target_gap, TARGET_GAP)
    return replace(
        like,
        settings=override_settings(like.settings, {"planner.target_gap": gap}),
        orders=orders,
        frozen_positions=like.frozen_positions.clear(),
        frozen_dcs=(),
    )


def rehearse(
    nights: Sequence[NightInputs],
    stock: Stock,
    runner: Runner,
    on_night: Callable[[int], None],
) -> Rehearsed:
    """Plan each night with all stock at its levels."""
    grid = Grid(nights[0])
    inventory = grid.inventory(stock)
    pending = [runner.start(replace(night, inventory=inventory)) for night in nights]
    outcomes: list[Outcome] = []
    for each in pending:
        on_night(len(outcomes))
        outcomes.append(each.result())
    legs = [_legs(night, outcome.plan) for night, outcome in zip(nights, outcomes, strict=True)]
    joined = pl.concat(legs)
    return Rehearsed(
        stock.levels,
        float(np.mean([outcome.kpis.total_cost for outcome in outcomes])),
        Legs(
            np.cumsum([0, *map(len, legs)]),
            np.array(grid.dc_numbers(joined["from_dc"])),
            np.array(grid.dc_numbers(joined["to_dc"])),
            joined["cost_per_volume"].to_numpy(writable=True),
        ),
    )


def _legs(night: NightInputs, plan: Plan) -> pl.DataFrame:
    """Both directions of each lane in use. The full ones share the cost of one more truck."""
    truck = night.settings.trucks
    loads = (
        plan.shipments.join(night.items, on="sku", maintain_order="left")
        .group_by("from_dc", "to_dc")
        .agg(
            volume=(pl.col("quantity") * pl.col("unit_volume")).sum(),
            weight=(pl.col("quantity") * pl.col("unit_weight")).sum(),
        )
    )
    lanes = plan.trucks.join(priced_lanes(night), on=["dc_a", "dc_b"])
    ends = (("dc_a", "dc_b"), ("dc_b", "dc_a"))
    load = pl.max_horizontal(
        pl.col("volume") / truck.volume, pl.col("weight") / (truck.weight or np.inf)
    )
    full = (load >= FULL * pl.col("trucks")).fill_null(False)
    share = full / full.sum().over("dc_a", "dc_b").clip(1)
    room = (pl.col("volume") / load).fill_nan(None).fill_null(truck.volume).clip(1e-12)
    return (
        pl.concat(lanes.with_columns(from_dc=start, to_dc=end) for start, end in ends)
        .join(loads, on=["from_dc", "to_dc"], how="left")
        .select("from_dc", "to_dc", cost_per_volume=share * pl.col("round_trip_cost") / room)
        .sort("from_dc", "to_dc")
    )
