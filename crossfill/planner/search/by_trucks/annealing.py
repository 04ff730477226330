"""Simulated annealing over routes and their trucks."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, kernel
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.pooled.slots import KEPT, SLOTS, TRIAL, Slots, restart_trial
from crossfill.planner.loading.pooled.trials import Loading, try_trucks
from crossfill.planner.problem import Problem
from crossfill.planner.search.by_trucks.moves import Mover, propose
from crossfill.planner.search.route_edits import chance
from crossfill.planner.truck_homes import Homes, assign_homes, new_homes

MEMORY_SLOTS = 1 << 16
COLDEST = 0.01
"""The last temperature, as a share of the money scale."""
DRIFT = 0.06
"""By how much, as a share of the money scale, a move's cost may shift with each change near it."""


@by_reference
class Walk(NamedTuple):
    homes: Homes
    has_limits: bool
    """Whether any lane or fleet is limited."""
    lane_use: Counts
    premium: Amounts
    """By DC: what a truck must earn beyond its cost, because fleets are scarce."""
    best_routes: Counts
    """By slot: the trucks, the kind, then the stops."""
    best_price: Amounts
    changes: Amounts
    """By DC: how much has changed at it and near it so far."""
    moved: Counts
    """The slots that the move under trial changes."""
    move_key: Counts
    move_loss: Amounts
    move_changes: Amounts
    """By hash: a move that was tried, what it would have lost, and `changes` around it then."""


def new_walk(problem: Problem, loading: Loading, premium: Amounts) -> Walk:
    slots, width = loading.slots.stops.shape
    most = np.maximum(1, problem.useful_trucks).sum() * problem.lanes
    limits = problem.max_trucks, problem.fleet, problem.kind_fleet
    return Walk(
        new_homes(problem, slots),
        any((limit <= most).any() for limit in limits),
        np.zeros(problem.lanes, np.int64),
        premium,
        np.zeros((slots, 2 + width), np.int64),
        np.zeros_like(loading.price[KEPT]),
        np.zeros(problem.dcs),
        np.zeros(slots, np.int64),
        np.zeros(MEMORY_SLOTS, np.int64),
        np.zeros(MEMORY_SLOTS),
        np.zeros(MEMORY_SLOTS),
    )


@inlined
def _describe_move(slots: Slots, walk: Walk) -> tuple[int, int, float]:
    """How many slots are `moved`, a hash of that, and how much has changed around them so far."""
    count, key, changes = 0, 0, 0.0
    for slot in range(slots.top[SLOTS]):
        if slots.trucks[TRIAL, slot] != slots.trucks[KEPT, slot]:
            walk.moved[count], count = slot, count + 1
            own = (slots.trucks[TRIAL, slot] * 4099 + slots.trucks[KEPT, slot]) * 61 + slots.kind[
                slot
            ]
            for place in range(slots.stop_count[slot]):
                own = (own * 1000003 + slots.stops[slot, place]) % ((1 << 40) - 87)
                changes += walk.changes[slots.stops[slot, place]] * 2 / slots.stop_count[slot]
            key += own * (own >> 20) % ((1 << 40) - 87)
    return count, key, changes


@inlined
def _hoped_for(network: Network, loading: Loading, walk: Walk, moved: int) -> float:
    """The least that the trial can cost more, since a truck's room is worth at most its price.

    A route with no truck has no price, so it gets the benefit of the doubt.
    """
    slots, total = loading.slots, 0.0
    for slot in walk.moved[:moved]:
        added, kind = slots.trucks[TRIAL, slot] - slots.trucks[KEPT, slot], slots.kind[slot]
        if not slots.trucks[KEPT, slot]:
            if slots.stop_count[slot] > 2 or len(network.cost_factor) > 1:
                return -np.inf
            premium = min(walk.premium[slots.stops[slot, 0]], walk.premium[slots.stops[slot, 1]])
            total -= 0.5 * network.money_scale + 2 * premium
            continue
        total += added * slots.truck_cost[slot]
        for hop in range(slots.stop_count[slot]):
            for measure in range(network.measures):
                price = loading.price[KEPT, slot * slots.stops.shape[1] + hop, measure]
                total -= added * price * network.capacity[kind, measure]
    return total


@inlined
def _keeps_limits(network: Network, slots: Slots, walk: Walk) -> bool:
    top, keeps = slots.top[SLOTS], True
    for sign in (1, -1):
        for slot in range(top):
            count, trucks = slots.stop_count[slot], slots.trucks[TRIAL, slot]
            for place in range((count if count > 2 else 1) * (trucks > 0)):
                ends = slots.stops[slot, place], slots.stops[slot, (place + 1) % count]
                lane = network.lane_between[ends]
                walk.lane_use[lane] += sign * trucks
                keeps &= walk.lane_use[lane] <= network.max_trucks[lane]
    return keeps and assign_homes(slots.stops, slots.kind, slots.trucks[TRIAL][:top], walk.homes)


@inlined
def _note_changes(network: Network, slots: Slots, walk: Walk, slot: int) -> None:
    for dc in slots.stops[slot][: slots.stop_count[slot]]:
        share = 2 / slots.stop_count[slot] ** 1.5 * 2**0.5
        walk.changes[dc] += share
        for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
            walk.changes[network.origin[network.inbound[place]]] += 0.05 * share


@inlined
def _note_best(loading: Loading, walk: Walk) -> None:
    slots, width = loading.slots, loading.slots.stops.shape[1]
    for slot in range(len(slots.kind)):
        walk.best_routes[slot, 0], walk.best_routes[slot, 1] = (
            slots.trucks[KEPT, slot],
            slots.kind[slot],
        )
        for place in range(width):
            walk.best_routes[slot, 2 + place] = slots.stops[slot, place]
            for measure in range(walk.best_price.shape[1]):
                hop = slot * width + place
                walk.best_price[hop, measure] = loading.price[KEPT, hop, measure]


@kernel
def anneal(
    mover: Mover, loading: Loading, walk: Walk, hottest: float, work: int, stop: Flags
) -> float:
    """Cool from `hottest` over the given work. Returns the cost of the best trucks that it saw.

    A move that lost a lot is not tried again until enough has changed around it.
    """
    network, slots, counter = mover.network, loading.slots, loading.router.work
    started, best, scale = counter[0], np.inf, network.money_scale
    while True:
        if loading.cost[KEPT] < best:
            best = loading.cost[KEPT]
            _note_best(loading, walk)
        restart_trial(slots)
        if counter[0] - started >= work or stop[0]:
            return best
        progress = (counter[0] - started) / work
        counter[0] += 20 + slots.top[SLOTS]
        if not propose(mover):
            continue
        moved, key, changes = _describe_move(slots, walk)
        allowed = -scale * hottest * (COLDEST / hottest) ** progress * np.log(1 - chance())
        if not moved or _hoped_for(network, loading, walk, moved) > allowed + 0.03 * scale:
            continue
        place = key % MEMORY_SLOTS
        drift = DRIFT * scale * (changes - walk.move_changes[place])
        if walk.move_key[place] == key and walk.move_loss[place] - drift > allowed:
            walk.move_loss[place] *= 0.98
            continue
        if walk.has_limits and not _keeps_limits(network, slots, walk):
            continue
        if try_trucks(network, loading, False, loading.cost[KEPT] + allowed, 0):
            for slot in walk.moved[:moved]:
                _note_changes(network, slots, walk, slot)
        else:
            walk.move_key[place], walk.move_changes[place] = key, changes
            walk.move_loss[place] = loading.cost[TRIAL] - loading.cost[KEPT]
