"""Brings cases to one shortage by the cheapest chain, which may call for new or larger trucks."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.loading.single.cargo import (
    CASES,
    DESTINATION,
    GAINED,
    INBOUND,
    KIND,
    LOAD_COUNT,
    LOADS_LEFT,
    NONE,
    NOTED,
    OUTBOUND,
    OVERDRAWN,
    SHIPPED,
    STOP_COUNT,
    STOPS,
    TOP_TRUCK,
    WORK,
    Cargo,
    can_send,
    carry,
    cases_that_fit,
    fleet_limit,
    holds,
    hops_between,
    reshape,
    take_back,
)
from crossfill.planner.loading.single.cargo_rules import FULL_CASES, HOLDING, SURPLUS, WANTED, Rules

TOWARD, BY_TRUCK, OF_KIND, FROM_DC, INSTEAD_OF, MOST = range(6)
NEW_TRUCK = -2
TURNS = 4096
NEW_SHARE, EMPTY_SHARE, NOISE, SNUGNESS, TURN = range(5)


@by_reference
class Chains(NamedTuple):
    distance: Amounts
    """By DC: the cost of passing one case on to the shortage. Infinite between searches."""
    steps: Counts
    """By DC: the step TOWARD the shortage. It loads a truck FROM_DC, or sends less INSTEAD_OF a
    load, or both, and moves at MOST so many cases."""
    queue: Counts
    is_marked: Flags
    route: Counts
    taste: Amounts
    """The NEW_SHARE and EMPTY_SHARE of a new or empty truck's cost that its first goods must
    earn, the NOISE in that, the SNUGNESS that favours full trucks, and the TURN of `jitter`."""
    jitter: Amounts
    lane_bias: Amounts
    """By lane, at least 1: by how much dearer a new truck looks there."""


def new_chains(rules: Rules) -> Chains:
    """They open no trucks until their taste is changed."""
    dcs, lanes = len(rules.lane_between), len(rules.truck_cost)
    return Chains(
        np.full(dcs, np.inf),
        np.zeros((dcs, 6), np.int64),
        np.zeros(dcs, np.int64),
        np.zeros(dcs, np.bool_),
        np.zeros(rules.max_stops + 1, np.int64),
        np.array([np.inf, 1.0, 0.0, 0.0, 0.0]),
        np.random.default_rng(0).random(lanes + TURNS),
        np.ones(lanes),
    )


@inlined
def _can_give(rules: Rules, cargo: Cargo, sku: int, dc: int) -> tuple[int, float]:
    """The cases that a DC can do without, and what it loses by each."""
    gained, stock = cargo.positions[sku, dc, GAINED], rules.stock[sku, dc]
    if gained <= 0:
        return gained + stock[SURPLUS], 0.0
    if gained > stock[FULL_CASES]:
        return 1, rules.remainder[sku, dc]
    return 0, 0.0


@inlined
def _offer(chains: Chains, count: int, dc: int, distance: float, step: tuple[int, ...]) -> int:
    """Record a step from `dc` if it is the best yet. Returns the new count of DCs seen."""
    if distance >= chains.distance[dc] or chains.is_marked[dc]:
        return count
    if chains.distance[dc] == np.inf:
        chains.queue[count] = dc
        count += 1
    chains.distance[dc] = distance
    for column in range(6):
        chains.steps[dc, column] = step[column]
    return count


@inner_kernel
def _offer_leg(
    rules: Rules,
    cargo: Cargo,
    chains: Chains,
    count: int,
    sku: int,
    way: tuple[int, int, int, int],
    most: int,
    costs: tuple[float, float],
) -> tuple[int, float]:
    """Offer a way (toward, truck, kind, origin) at a cost for each case and one for all.

    Also returns the distance if the origin has surplus, or else infinity.
    """
    (toward, truck, kind, origin), (each, once) = way, costs
    spare = rules.stock[sku, origin, HOLDING] - cargo.positions[sku, origin, SHIPPED]
    if spare > 0:
        most = min(most, spare)
        distance = each + rules.handling[sku] + once / most
        count = _offer(chains, count, origin, distance, (toward, truck, kind, origin, NONE, most))
        cases, lost = _can_give(rules, cargo, sku, origin)
        return count, distance + lost if cases > 0 and not chains.is_marked[origin] else np.inf
    load = cargo.positions[sku, origin, OUTBOUND]
    while load != NONE:
        cases, loser = min(most, cargo.loads[load, CASES]), cargo.loads[load, DESTINATION]
        step = (toward, truck, kind, origin, load, cases)
        count = _offer(chains, count, loser, each + once / cases, step)
        load = cargo.load_links[load, 0, 0]
        cargo.tally[WORK] += 1
    return count, np.inf


@inlined
def _larger_kind(rules: Rules, cargo: Cargo, truck: int, sku: int, hops: tuple[int, int]) -> int:
    """The cheapest kind at its home that would hold a case more, or NONE."""
    best = NONE
    for kind in range(len(rules.cost_factor)):
        own = fleet_limit(rules, cargo.trucks[truck, STOPS], kind)
        if (
            (best == NONE or rules.cost_factor[kind] < rules.cost_factor[best])
            and cargo.in_use[own] < rules.limit[own]
            and cases_that_fit(rules, cargo, truck, kind, sku, hops, 1)
            and holds(rules, cargo, truck, kind)
        ):
            best = kind
    return best


@inlined
def _new_kind(
    rules: Rules, cargo: Cargo, sku: int, ends: tuple[int, int], wanted: int
) -> tuple[int, int]:
    """The kind that either end can send and that carries the cases cheapest, and how many."""
    best, best_cases = NONE, 0
    for kind in range(len(rules.cost_factor)):
        cases = wanted
        for measure in range(2):
            if float(rules.size[sku, measure]) * cases > rules.room[kind, measure]:
                cases = rules.room[kind, measure] // rules.size[sku, measure]
        if (
            cases
            and (
                not best_cases
                or rules.cost_factor[kind] * best_cases < rules.cost_factor[best] * cases
            )
            and (can_send(rules, cargo, ends[0], kind) or can_send(rules, cargo, ends[1], kind))
        ):
            best, best_cases = kind, cases
    return best, best_cases


@inlined
def _cheapest_supply(
    rules: Rules, cargo: Cargo, chains: Chains, sku: int, target: int, wanted: int, value: float
) -> int:
    """The DC from which cases best reach `target`, or NONE if none is worth `value`."""
    distance, queue, taste, width = chains.distance, chains.queue, chains.taste, rules.max_stops
    best, within, supplier, settled = value * (1 - 1e-12), value, NONE, 0
    count = _offer(chains, 0, target, 0.0, (NONE, NONE, NONE, NONE, NONE, wanted))
    while settled < count:
        nearest = settled
        for place in range(settled + 1, count):
            if distance[queue[place]] < distance[queue[nearest]]:
                nearest = place
        dc, here = queue[nearest], distance[queue[nearest]]
        queue[nearest], queue[settled] = queue[settled], dc
        cargo.tally[WORK] += 3 + (count - settled) // 4
        settled += 1
        if here >= best:
            break
        chains.is_marked[dc] = True
        cases, lost = _can_give(rules, cargo, sku, dc)
        if cases > 0 and dc != target and here + lost < best:
            best, supplier = here + lost, dc
            if not lost:
                break
        most = min(wanted, chains.steps[dc, MOST])
        load = cargo.positions[sku, dc, OUTBOUND]
        while load != NONE:
            step = (dc, NONE, NONE, dc, load, min(most, cargo.loads[load, CASES]))
            loser = cargo.loads[load, DESTINATION]
            count = _offer(chains, count, loser, here - rules.handling[sku], step)
            load = cargo.load_links[load, 0, 0]
        call = cargo.first_call[dc]
        while call != NONE:
            truck, place = divmod(call, width)
            call, row = cargo.call_links[call, 0], cargo.trucks[truck]
            beyond = place if place else row[STOP_COUNT]
            for first in range(beyond - 1, -1 if place else 0, -1):
                origin, kind, once = row[STOPS + first], row[KIND], 0.0
                cargo.tally[WORK] += 1
                if not rules.stock[sku, origin, HOLDING]:
                    continue
                cases = cases_that_fit(rules, cargo, truck, kind, sku, (first, beyond), most)
                if not cases and len(rules.cost_factor) > 1 and taste[NEW_SHARE] < np.inf:
                    kind = _larger_kind(rules, cargo, truck, sku, (first, beyond))
                    if kind != NONE:
                        cases = cases_that_fit(
                            rules, cargo, truck, kind, sku, (first, beyond), most
                        )
                        lane_cost = cargo.truck_cost[truck] / max(
                            rules.cost_factor[row[KIND]], 1e-9
                        )
                        once = lane_cost * rules.cost_factor[kind] - cargo.truck_cost[truck]
                        once = max(0.0, once) * taste[NEW_SHARE]
                if not cases:
                    break
                if not row[LOAD_COUNT]:
                    once += cargo.truck_cost[truck] * taste[EMPTY_SHARE]
                empty = 1 - cargo.aboard[truck, first, 0] / rules.room[kind, 0]
                costs = here + taste[SNUGNESS] * empty, once
                count, there = _offer_leg(
                    rules, cargo, chains, count, sku, (dc, truck, kind, origin), cases, costs
                )
                within = min(within, there)
        if taste[NEW_SHARE] == np.inf:
            continue
        least = taste[NEW_SHARE] * rules.least_factor / most
        for place in range(rules.first_round_trip[dc], rules.first_round_trip[dc + 1]):
            origin, lane = rules.round_trips[place, 0], rules.round_trips[place, 1]
            if here + least * rules.truck_cost[lane] >= min(best, within):
                break
            cargo.tally[WORK] += 1
            if not rules.stock[sku, origin, HOLDING] or cargo.in_use[lane] >= rules.limit[lane]:
                continue
            once = rules.truck_cost[lane] * taste[NEW_SHARE] * chains.lane_bias[lane]
            once *= 1 + taste[NOISE] * chains.jitter[lane + int(taste[TURN])]
            kind, cases = _new_kind(rules, cargo, sku, (dc, origin), most)
            if cases:
                costs = here + taste[SNUGNESS], once * rules.cost_factor[kind]
                count, there = _offer_leg(
                    rules, cargo, chains, count, sku, (dc, NEW_TRUCK, kind, origin), cases, costs
                )
                within = min(within, there)
    for dc in queue[:count]:
        distance[dc], chains.is_marked[dc] = np.inf, False
    return supplier


@inner_kernel
def open_truck(rules: Rules, cargo: Cargo, route: Counts, ends: tuple[int, int], kind: int) -> int:
    """A new round trip from an end that can send it, or NONE if there is no place for a truck."""
    truck, top = 0, cargo.tally[TOP_TRUCK]
    while truck < top and cargo.trucks[truck, STOP_COUNT]:
        truck += 1
    if truck == len(cargo.trucks):
        return NONE
    home = int(np.random.random() < 0.5)
    home ^= not can_send(rules, cargo, ends[home], kind)
    route[0], route[1] = ends[home], ends[1 - home]
    reshape(rules, cargo, truck, route, 2, kind)
    return truck


@inlined
def _push(rules: Rules, cargo: Cargo, chains: Chains, sku: int, dc: int, target: int) -> bool:
    """Move cases along the chain just found. False if its steps get in each other's way."""
    cases = min(_can_give(rules, cargo, sku, dc)[0], chains.steps[dc, MOST])
    while dc != target:
        dc, truck, kind, origin, load, _ = chains.steps[dc]
        if load != NONE:
            old, _, _, loser, _ = cargo.loads[load]
            carry(rules, cargo, old, sku, origin, loser, -cases)
        if truck == NONE:
            continue
        if truck == NEW_TRUCK:
            truck = open_truck(rules, cargo, chains.route, (origin, dc), kind)
        elif kind != cargo.trucks[truck, KIND]:
            row = cargo.trucks[truck]
            reshape(rules, cargo, truck, row[STOPS:], row[STOP_COUNT], kind)
        if truck == NONE or cargo.tally[OVERDRAWN] or not holds(rules, cargo, truck, kind):
            return False
        hops = hops_between(cargo, truck, origin, dc)
        if cases_that_fit(rules, cargo, truck, kind, sku, hops, cases) < cases:
            return False
        carry(rules, cargo, truck, sku, origin, dc, cases)
    return True


@inner_kernel
def refill(rules: Rules, cargo: Cargo, chains: Chains, sku: int, dc: int) -> None:
    """Fill as much of one shortage as pays."""
    tally, stock, margin = cargo.tally, rules.stock[sku, dc], 4 * len(chains.queue)
    while tally[LOADS_LEFT] > margin and tally[NOTED] + margin < len(cargo.journal):
        gained, noted = cargo.positions[sku, dc, GAINED], tally[NOTED]
        if gained >= stock[WANTED]:
            return
        wanted, value = stock[FULL_CASES] - gained, rules.case_value[sku]
        if wanted <= 0:
            wanted, value = 1, rules.remainder[sku, dc]
        supplier = _cheapest_supply(rules, cargo, chains, sku, dc, wanted, value)
        if supplier == NONE:
            return
        if not _push(rules, cargo, chains, sku, supplier, dc):
            take_back(rules, cargo, noted)
            return


@inner_kernel
def mend(
    rules: Rules, cargo: Cargo, chains: Chains, sku: int, origin: int, destination: int
) -> None:
    """Once a load between two DCs is gone, take off the rest of the chains that it was part of."""
    waiting, is_waiting, own, count = chains.queue, chains.is_marked, cargo.positions[sku], 2
    waiting[0], waiting[1], is_waiting[origin], is_waiting[destination] = (
        origin,
        destination,
        True,
        True,
    )
    while count:
        count -= 1
        dc = waiting[count]
        stock = rules.stock[sku, dc]
        while True:
            cases = max(-stock[SURPLUS] - own[dc, GAINED], own[dc, SHIPPED] - stock[HOLDING])
            load = own[dc, OUTBOUND]
            if cases <= 0:
                cases, load = own[dc, GAINED] - stock[WANTED], own[dc, INBOUND]
            if cases <= 0:
                break
            truck, _, start, end, aboard = cargo.loads[load]
            carry(rules, cargo, truck, sku, start, end, -min(cases, aboard))
            if not is_waiting[start + end - dc]:
                waiting[count], is_waiting[start + end - dc] = start + end - dc, True
                count += 1
        is_waiting[dc] = False
