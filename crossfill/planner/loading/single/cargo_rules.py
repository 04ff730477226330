"""A problem laid out for the kernels that load single trucks."""

import weakref
from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.problem import Problem
from crossfill.planner.tours import hop_hours

SURPLUS, HOLDING, FULL_CASES, WANTED = range(4)
ROOM_UNITS = 2.0**58
"""In the largest truck. Whole units add up exactly, however often goods go on and off."""


@by_reference
class Rules(NamedTuple):
    stock: Counts
    """By SKU and DC: SURPLUS, HOLDING, and the shortage in FULL_CASES and rounded up, WANTED."""
    remainder: Amounts
    surplus: Counts
    """By SKU: at all DCs."""
    size: Counts
    handling: Amounts
    case_value: Amounts
    shortages: Counts
    """Each one's SKU and DC, in the order of the SKUs."""
    first_of_sku: Counts
    shortages_by_dc: Counts
    first_at_dc: Counts
    room: Counts
    cost_factor: Amounts
    least_factor: float
    lane_between: Counts
    truck_cost: Amounts
    hop_hours: Amounts
    round_trips: Counts
    """The far end and the lane of each DC's round trips, cheapest first."""
    first_round_trip: Counts
    limit: Counts
    """The most trucks on each lane, then at each DC of each kind and in all."""
    max_stops: int
    window: float


_known: weakref.WeakKeyDictionary[Problem, Rules] = weakref.WeakKeyDictionary()


def rules_of(problem: Problem) -> Rules:
    if problem not in _known:
        _known[problem] = _lay_out(problem)
    return _known[problem]


def _lay_out(problem: Problem) -> Rules:
    shortages = np.ascontiguousarray(np.argwhere(problem.wanted))
    by_dc, dcs = np.argsort(shortages[:, 1], kind="stable"), np.arange(problem.dcs + 1)
    legs = np.flatnonzero(np.repeat(problem.most_round_trips.any(axis=1), 2))
    legs = legs[np.lexsort([problem.truck_cost[legs // 2], problem.origin[legs]])]
    stock = problem.surplus, problem.holding, problem.shortage, problem.wanted
    room = problem.capacity * ROOM_UNITS * (1 + problem.load_slack / 2)
    fleets = np.column_stack([problem.kind_fleet, problem.fleet])
    return Rules(
        stock=np.stack(stock, axis=2),
        remainder=np.array(problem.remainder_value, order="C"),
        surplus=problem.surplus.sum(axis=1),
        size=np.ascontiguousarray(np.ceil(problem.size.clip(0, 2) * ROOM_UNITS), np.int64),
        handling=problem.handling.copy(),
        case_value=problem.case_value.copy(),
        shortages=shortages,
        first_of_sku=np.searchsorted(shortages[:, 0], np.arange(problem.skus + 1)),
        shortages_by_dc=by_dc,
        first_at_dc=np.searchsorted(shortages[by_dc, 1], dcs),
        room=np.ascontiguousarray(room, np.int64),
        cost_factor=problem.cost_factor.copy(),
        least_factor=float(problem.cost_factor.min()),
        lane_between=problem.lane_between.copy(),
        truck_cost=problem.truck_cost.copy(),
        hop_hours=hop_hours(problem),
        round_trips=np.column_stack([problem.destination[legs], legs // 2]),
        first_round_trip=np.searchsorted(problem.origin[legs], dcs),
        limit=np.append(problem.max_trucks, fleets),
        max_stops=int(problem.max_stops),
        window=float(problem.window),
    )
