"""Moves the prices along a running mean of slopes: Barahona and Anbil's volume algorithm."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, kernel
from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.thin.one_lane import Market, relax

STEP, MEMORY, BEST = range(3)
PATIENCE = 20
"""Rounds without gain after which the step shrinks."""


@by_reference
class Climb(NamedTuple):
    price: Amounts
    """The best so far."""
    direction: Amounts
    opening: Amounts
    """By lane: how often it has opened lately."""
    earned: Amounts
    """By lane, at the best prices."""
    state: Amounts
    """The STEP, the most weight that the newest slope has in the MEMORY, and the BEST value."""
    trial: Amounts
    lack: Amounts


@kernel
def climb(market: Market, own: Climb, goal: float, rounds: int, stop: Flags) -> None:
    """Raise the best value toward `goal`, which is the cost of a plan less the baseline."""
    price, direction, trial, lack, state = own.price, own.direction, own.trial, own.lack, own.state
    rows, dcs = price.shape
    failures, step = 0, 0.0
    state[BEST] = -np.inf
    for _ in range(rounds):
        for row in range(rows):
            for dc in range(dcs):
                trial[row, dc] = max(0.0, price[row, dc] + step * direction[row, dc])
        value = relax(market, trial, lack)
        is_better, new, mixed, old = value > state[BEST], 0.0, 0.0, 0.0
        for row in range(rows):
            for dc in range(dcs):
                if is_better:
                    price[row, dc] = trial[row, dc]
                slope, mean = lack[row, dc], direction[row, dc]
                if price[row, dc] > 0 or mean > 0 or slope > 0:
                    new, mixed, old = new + slope * slope, mixed + slope * mean, old + mean * mean
        shortest = (old - mixed) / max(new - 2 * mixed + old, 1e-12)
        weight = min(state[MEMORY], max(shortest, state[MEMORY] / 10)) if old else 1.0
        length = 0.0
        for row in range(rows):
            for dc in range(dcs):
                mean = direction[row, dc] + weight * (lack[row, dc] - direction[row, dc])
                direction[row, dc] = mean
                length += mean * mean * (price[row, dc] > 0 or mean > 0)
        for lane in range(len(own.opening)):
            is_open = market.is_forced[lane] or market.earned[lane] > market.lane_cost[lane]
            own.opening[lane] += weight * (is_open - own.opening[lane])
            if is_better:
                own.earned[lane] = market.earned[lane]
        failures = 0 if is_better else failures + 1
        if is_better:
            state[BEST] = value
            state[STEP] = min(2.0, state[STEP] * (1.1 if mixed >= 0 else 1.0))
        elif failures % PATIENCE == 0:
            state[STEP] = max(1e-4, state[STEP] * 2 / 3)
        if stop[0] or state[BEST] >= goal or length < 1e-12:
            return
        step = state[STEP] * (goal - state[BEST]) / length
