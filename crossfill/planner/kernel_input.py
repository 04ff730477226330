"""A problem laid out for the kernels."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.problem import Problem

SURPLUS, HOLDING = 0, 1
MOST_CASES = 2**31 - 1
"""What a loading can store for one SKU on one leg."""


@by_reference
class Network(NamedTuple):
    """The SKUs are dealt into blocks like cards, so that each block is a fair sample of all."""

    problem_sku: Counts
    """By SKU here: its number in the problem."""
    block_start: Counts
    stock: Counts
    """By SKU and DC: the SURPLUS and the HOLDING."""
    shortage_start: Counts
    """By SKU: where its shortages begin in the next three arrays."""
    shortage_dc: Counts
    shortage_cases: Counts
    shortage_remainder: Amounts
    size: Amounts
    """By SKU and measure, as in `Problem.measures`."""
    fits: Flags
    """By SKU and kind."""
    handling: Amounts
    case_value: Amounts
    origin: Counts
    """By leg. A leg's destination is the origin of its twin, leg ^ 1."""
    inbound_start: Counts
    """By DC: where the legs that reach it begin in `inbound`."""
    inbound: Counts
    lane_between: Counts
    truck_cost: Amounts
    max_trucks: Counts
    fleet: Counts
    capacity: Amounts
    """By kind and measure."""
    cost_factor: Amounts
    measures: int
    all_fit: bool
    """Whether every case fits every kind of truck."""
    money_scale: float
    """What a typical truck costs. Steps, tolerances and temperatures are shares of it."""
    load_slack: float
    baseline_cost: float


def lay_out(problem: Problem) -> Network:
    blocks = int(np.clip(problem.skus // 40, 1, 32))
    by_worth = np.argsort(-problem.movable * problem.case_value, kind="stable")
    shuffle = np.random.default_rng(0).permutation
    hands = [shuffle(by_worth[block::blocks]) for block in shuffle(blocks)]
    order = np.concatenate(hands)
    sku, dc = np.nonzero(problem.wanted[order])
    return Network(
        problem_sku=order,
        block_start=np.cumsum([0, *map(len, hands)]),
        stock=np.stack([problem.surplus[order], problem.holding[order]], axis=2),
        shortage_start=np.searchsorted(sku, np.arange(problem.skus + 1)),
        shortage_dc=dc.copy(),
        shortage_cases=problem.shortage[order[sku], dc],
        shortage_remainder=problem.remainder_value[order[sku], dc],
        size=problem.measures.size[order],
        fits=problem.fits[order],
        handling=problem.handling[order],
        case_value=problem.case_value[order],
        origin=problem.origin.copy(),
        inbound_start=np.searchsorted(np.sort(problem.destination), np.arange(problem.dcs + 1)),
        inbound=np.argsort(problem.destination, kind="stable"),
        lane_between=problem.lane_between.copy(),
        truck_cost=problem.truck_cost.copy(),
        max_trucks=problem.max_trucks.copy(),
        fleet=problem.fleet.copy(),
        capacity=problem.measures.capacity.copy(),
        cost_factor=problem.cost_factor.copy(),
        measures=problem.measures.size.shape[1],
        all_fit=bool(problem.fits.all()),
        money_scale=money_scale(problem),
        load_slack=float(problem.load_slack),
        baseline_cost=float(problem.baseline_cost),
    )


def money_scale(problem: Problem) -> float:
    """The median paid truck, or a small share of what one could save where trucks are cheaper."""
    paid = problem.truck_cost[problem.truck_cost > 0] * problem.cost_factor.max()
    typical = float(np.median(paid)) if len(paid) else 0.0
    truckloads = float((problem.movable @ problem.size).max())
    saved = float((problem.movable * ~problem.is_required) @ problem.case_value)
    small_share = 0.01 * saved / max(problem.dcs, truckloads)
    return max(typical, small_share) or 1.0
