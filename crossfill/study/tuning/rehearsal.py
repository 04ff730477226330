"""Tries levels on drawn nights with the real planner, to learn their cost and their trucks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from crossfill.intake import override_settings
from crossfill.night.inputs import NightInputs
from crossfill.study.replay.grid import Grid, Stock
from crossfill.study.replay.sends import without_sends
from crossfill.study.runner import Outcome, Runner
from crossfill.study.tuning.legs import priced_legs
from crossfill.study.tuning.marginal import Legs

TARGET_GAP = 0.005


@dataclass(frozen=True)
class Rehearsed:
    """Levels, their mean total cost, and the legs that ran for them."""

    levels: np.ndarray
    cost: float
    legs: Legs


def drawn_night(like: NightInputs, demand: np.ndarray, grid: Grid, seconds: float) -> NightInputs:
    """A night with the network of a real one and other demand. A send suits only the real one."""
    orders = pl.concat(
        [like.orders.clear(), grid.table(demand > 0, quantity=demand)], how="diagonal"
    )
    gap = max(like.settings.planner.target_gap, TARGET_GAP)
    return replace(
        like,
        settings=override_settings(like.settings, {"planner.target_gap": gap}).with_time_limit(
            seconds
        ),
        overrides=without_sends(like.overrides),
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
    legs = [
        priced_legs(night, outcome.plan) for night, outcome in zip(nights, outcomes, strict=True)
    ]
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
