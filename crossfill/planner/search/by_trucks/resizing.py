"""Sizes all busy routes at once. One truck at a time, that would take thousands of moves."""

import numpy as np

from crossfill.planner.arrays import Flags
from crossfill.planner.costing import can_run
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.pooled.slots import KEPT, TRIAL
from crossfill.planner.loading.pooled.trials import BUSY, STIFFNESS, Loading, try_trucks
from crossfill.planner.problem import Problem

ROUNDS = 50
LONGEST_STEP, SHORTEST_STEP = 1.6, 0.3


def resize(problem: Problem, network: Network, loading: Loading, seed: int, stop: Flags) -> None:
    """Add trucks where room earns more than they cost, and drop them where it earns less.

    Each round is a Newton step, rounded at random. The loading may end dearer than it began.
    """
    slots, dice = loading.slots, np.random.default_rng(seed)
    for step in np.linspace(LONGEST_STEP, SHORTEST_STEP, ROUNDS):
        if stop[0]:
            return
        trucks, room = slots.trucks[KEPT], network.capacity[slots.kind][:, None]
        price = loading.price[KEPT].reshape(*slots.stops.shape, -1)
        profit = (price * room).sum(axis=(1, 2)) - slots.truck_cost
        slope = ((network.money_scale + price) * room**2 * (price > 0)).sum(axis=(1, 2))
        slope = STIFFNESS * slope.clip(network.money_scale) / np.maximum(1, trucks / BUSY)
        change = np.floor(step * profit / slope + dice.random(len(trucks))).astype(np.int64)
        change = np.maximum(change, 1 - trucks) * (trucks > BUSY)
        used = np.flatnonzero(trucks)
        if not can_run(problem, slots.stops[used], slots.kind[used], (trucks + change)[used]):
            change = np.minimum(change, 0)
        slots.trucks[TRIAL] = trucks + change
        try_trucks(network, loading, False, np.inf, 0)
