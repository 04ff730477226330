"""Simulated annealing over truck counts."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import inlined, kernel
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.trials import KEPT, TRIAL, Loading, copy_into, try_trucks
from crossfill.planner.problem import Amounts, Counts, Flags
from crossfill.planner.truck_homes import Assignment, assign_trucks, new_assignment

MEMORY_SLOTS = 1 << 16
COLDEST = 0.01
"""The last temperature, as a share of the money scale."""
DRIFT = 0.06
"""By how much, as a share of the money scale, a move's cost may shift with each change near it."""


class Walk(NamedTuple):
    assignment: Assignment
    best_trucks: Counts
    best_price: Amounts
    promise: Amounts
    """By lane, from 0 to 1: how readily a move adds a truck to it."""
    premium: Amounts
    """By lane: what a truck must earn beyond its cost, because fleets are scarce."""
    focus: Counts
    """The legs on which moves begin."""
    changes: Amounts
    """By DC: how much has changed at it and near it so far."""
    moved: Flags
    """By lane: whether the move under trial changes it."""
    move_key: Counts
    move_loss: Amounts
    move_changes: Amounts
    """By slot: a move that was tried, what it would have lost, and `changes` around it then."""


def new_walk(network: Network, promise: Amounts, premium: Amounts, focus: Counts) -> Walk:
    dcs, lanes = len(network.fleet), len(network.truck_cost)
    return Walk(
        new_assignment(dcs, lanes),
        np.zeros(lanes, np.int64),
        np.zeros((2 * lanes, 2)),
        promise,
        premium,
        focus,
        np.zeros(dcs),
        np.zeros(lanes, bool),
        np.zeros(MEMORY_SLOTS, np.int64),
        np.zeros(MEMORY_SLOTS),
        np.zeros(MEMORY_SLOTS),
    )


@inlined
def _leg_from(network: Network, dc: int) -> int:
    first, last = network.inbound_start[dc], network.inbound_start[dc + 1]
    return network.inbound[np.random.randint(first, last)] ^ 1


@kernel
def _propose(network: Network, walk: Walk, trucks: Counts) -> bool:
    """Change `trucks` along a short random walk: add one, drop one, or move one or two."""
    kind = np.random.random()
    leg = walk.focus[np.random.randint(len(walk.focus))]
    adds = kind < 0.18
    for step in range(1 if kind < 0.36 else 2 if kind < 0.88 else np.random.randint(3, 5)):
        if step:
            dc = network.origin[leg ^ 1]
            if np.random.random() < 0.25:
                dc = network.origin[_leg_from(network, dc) ^ 1]
            last_lane, leg = leg >> 1, _leg_from(network, dc)
            for _ in range(0 if adds else 4):
                if trucks[leg >> 1] == 0 or leg >> 1 == last_lane:
                    leg = _leg_from(network, dc)
            if leg >> 1 == last_lane:
                return False
        elif kind >= 0.88:
            adds = np.random.random() < 0.4
        lane = leg >> 1
        if adds and np.random.random() > walk.promise[lane]:
            return False
        trucks[lane] += 1 if adds else -1
        if not 0 <= trucks[lane] <= network.max_trucks[lane]:
            return False
        adds = not adds
    return True


@inlined
def _describe_move(network: Network, walk: Walk, trucks: Counts) -> tuple[int, float]:
    """A hash of the trial's changes, and how much has changed around them so far."""
    key, changes = 0, 0.0
    for lane in range(trucks.shape[1]):
        if trucks[TRIAL, lane] != trucks[KEPT, lane]:
            key = (key * 1000003 + lane * 4099 + trucks[TRIAL, lane] * 61 + trucks[KEPT, lane]) % (
                (1 << 40) - 87
            )
            for leg in range(2 * lane, 2 * lane + 2):
                changes += walk.changes[network.origin[leg]]
    return key, changes


@inlined
def _hoped_for(network: Network, loading: Loading, walk: Walk) -> float:
    """The least that the trial can cost more, since a truck's room is worth at most its price.

    A lane with no truck has no price, so it gets the benefit of the doubt.
    """
    total = 0.0
    for lane in range(len(network.truck_cost)):
        added = loading.trucks[TRIAL, lane] - loading.trucks[KEPT, lane]
        if added and not loading.trucks[KEPT, lane]:
            total -= 0.5 * network.money_scale + 2 * walk.premium[lane]
        elif added:
            total += added * network.truck_cost[lane]
            for leg in range(2 * lane, 2 * lane + 2):
                total -= added * (loading.price[KEPT, leg, 0] + loading.price[KEPT, leg, 1])
    return total


@inlined
def _note_changes(network: Network, walk: Walk, lane: int) -> None:
    for leg in range(2 * lane, 2 * lane + 2):
        dc = network.origin[leg]
        walk.changes[dc] += 1.0
        for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
            walk.changes[network.origin[network.inbound[place]]] += 0.05


@kernel
def anneal(
    network: Network,
    loading: Loading,
    walk: Walk,
    seed: int,
    hottest: float,
    work: int,
    stop: Flags,
) -> None:
    """Cool from `hottest` over the given work. The walk ends with the best trucks that it saw.

    A move that lost a lot is not tried again until enough has changed around it.
    """
    np.random.seed(seed)
    trucks, counter, scale = loading.trucks, loading.router.work, network.money_scale
    started, best = counter[0], np.inf
    while True:
        if loading.cost[KEPT] < best:
            best = loading.cost[KEPT]
            copy_into(walk.best_trucks, trucks[KEPT])
            copy_into(walk.best_price, loading.price[KEPT])
        if counter[0] - started >= work or stop[0]:
            return
        progress = (counter[0] - started) / work
        counter[0] += 20 + trucks.shape[1] // 4
        copy_into(trucks[TRIAL], trucks[KEPT])
        if not _propose(network, walk, trucks[TRIAL]):
            continue
        temperature = scale * hottest * (COLDEST / hottest) ** progress
        allowed = -temperature * np.log(1 - np.random.random())
        if _hoped_for(network, loading, walk) > allowed + 0.03 * scale:
            continue
        key, changes = _describe_move(network, walk, trucks)
        slot = key % MEMORY_SLOTS
        drift = DRIFT * scale * (changes - walk.move_changes[slot])
        if walk.move_key[slot] == key and walk.move_loss[slot] - drift > allowed:
            walk.move_loss[slot] *= 0.98
            continue
        if not assign_trucks(trucks[TRIAL], network.origin, network.fleet, walk.assignment):
            continue
        for lane in range(trucks.shape[1]):
            walk.moved[lane] = trucks[TRIAL, lane] != trucks[KEPT, lane]
        if try_trucks(network, loading, False, loading.cost[KEPT] + allowed):
            for lane in range(trucks.shape[1]):
                if walk.moved[lane]:
                    _note_changes(network, walk, lane)
        else:
            walk.move_key[slot], walk.move_changes[slot] = key, changes
            walk.move_loss[slot] = loading.cost[TRIAL] - loading.cost[KEPT]
