"""Ruin and recreate, under simulated annealing."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel, kernel
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.loading.single.cargo import (
    GAINED,
    NONE,
    NOTED,
    RESHAPED,
    SKU,
    STOP_COUNT,
    STOPS,
    TOP_LOAD,
    TOP_TRUCK,
    TRUCK,
    WORK,
    Cargo,
    take_back,
)
from crossfill.planner.loading.single.cargo_rules import ROOM_UNITS, WANTED, Rules
from crossfill.planner.loading.single.refill import (
    EMPTY_SHARE,
    NEW_SHARE,
    NOISE,
    SNUGNESS,
    TURN,
    TURNS,
    Chains,
    refill,
)
from crossfill.planner.search.by_cases.ruin import ruin, tidy
from crossfill.planner.search.route_edits import Roads, chance, pick

MOST_LISTED = 256
LOOKED_AT = 12
"""How many of a DC's shortages are looked at when a truck there has changed."""


@by_reference
class Rebuild(NamedTuple):
    listed: Counts
    """The shortages to refill, in order."""
    rank: Amounts
    worth: Amounts
    """By place on the list: the most that refilling it can save."""
    shortage_round: Counts
    sku_round: Counts
    dc_round: Counts
    """The last round that listed each."""
    best_trucks: Counts
    best_loads: Counts


def new_rebuild(rules: Rules, cargo: Cargo) -> Rebuild:
    return Rebuild(
        np.zeros(MOST_LISTED, np.int64),
        np.zeros(MOST_LISTED),
        np.zeros(MOST_LISTED),
        np.zeros(len(rules.shortages), np.int64),
        np.zeros(len(rules.handling), np.int64),
        np.zeros(len(rules.lane_between), np.int64),
        cargo.trucks.copy(),
        cargo.loads.copy(),
    )


@inner_kernel
def _list(
    rules: Rules,
    cargo: Cargo,
    rebuild: Rebuild,
    count: int,
    shortage: int,
    turn: tuple[int, int, int],
) -> int:
    """Put an unfilled shortage in its place on the list. Returns the list's length.

    `turn` is the round's number, its order (random, by size, by worth, or by worth for its size),
    and how much of the list is done.
    """
    (sku, dc), (number, order, done) = rules.shortages[shortage], turn
    missing = rules.stock[sku, dc, WANTED] - max(0, cargo.positions[sku, dc, GAINED])
    missing = min(missing, cargo.undelivered[sku])
    if missing <= 0 or count == MOST_LISTED or rebuild.shortage_round[shortage] == number:
        return count
    rebuild.shortage_round[shortage] = number
    worth = missing * (rules.case_value[sku] - rules.handling[sku])
    size = max(rules.size[sku, 0], rules.size[sku, 1], 1) / ROOM_UNITS
    rank = (1.0, size, worth, worth / missing / size)[order] * (1 + chance() * (order + 1) / 8)
    place = count
    while place > done and rebuild.rank[place - 1] < rank:
        rebuild.listed[place], rebuild.rank[place] = (
            rebuild.listed[place - 1],
            rebuild.rank[place - 1],
        )
        rebuild.worth[place] = rebuild.worth[place - 1]
        place -= 1
    rebuild.listed[place], rebuild.rank[place], rebuild.worth[place] = shortage, rank, worth
    return count + 1


@inner_kernel
def _list_at(
    rules: Rules, cargo: Cargo, rebuild: Rebuild, count: int, dc: int, turn: tuple[int, int, int]
) -> int:
    if rebuild.dc_round[dc] != turn[0]:
        rebuild.dc_round[dc] = turn[0]
        first, own = rules.first_at_dc[dc], rules.first_at_dc[dc + 1] - rules.first_at_dc[dc]
        start = pick(own)
        for step in range(min(own, LOOKED_AT)):
            shortage = rules.shortages_by_dc[first + (start + step) % own]
            count = _list(rules, cargo, rebuild, count, shortage, turn)
        cargo.tally[WORK] += min(own, LOOKED_AT)
    return count


@inlined
def _recreate(
    rules: Rules, cargo: Cargo, chains: Chains, rebuild: Rebuild, number: int, dc: int, limit: float
) -> None:
    """Refill the shortages that the changes so far may serve, while the cost can stay in limit."""
    order, count, done, read = pick(4) * pick(2), 0, 0, 0
    for wave in range(2):
        turn = number, order, done
        for note in cargo.journal[read : cargo.tally[NOTED]]:
            sku, row = note[SKU], cargo.trucks[note[TRUCK]]
            if sku == RESHAPED:
                for place in range(row[STOP_COUNT]):
                    count = _list_at(rules, cargo, rebuild, count, row[STOPS + place], turn)
            elif not wave and rebuild.sku_round[sku] != number:
                rebuild.sku_round[sku] = number
                for shortage in range(rules.first_of_sku[sku], rules.first_of_sku[sku + 1]):
                    count = _list(rules, cargo, rebuild, count, shortage, turn)
                cargo.tally[WORK] += rules.first_of_sku[sku + 1] - rules.first_of_sku[sku]
        count, read = _list_at(rules, cargo, rebuild, count, dc, turn), cargo.tally[NOTED]
        hope = 0.0
        for place in range(done, count):
            hope += rebuild.worth[place]
        for place in range(done, count):
            if cargo.cost[0] - hope > limit:
                return
            sku, short = rules.shortages[rebuild.listed[place]]
            if cargo.undelivered[sku]:
                refill(rules, cargo, chains, sku, short)
            hope -= rebuild.worth[place]
        done = count


@inlined
def _note_best(cargo: Cargo, rebuild: Rebuild) -> None:
    for truck in range(cargo.tally[TOP_TRUCK]):
        for column in range(cargo.trucks.shape[1]):
            rebuild.best_trucks[truck, column] = cargo.trucks[truck, column]
    for load in range(cargo.tally[TOP_LOAD]):
        for column in range(5):
            rebuild.best_loads[load, column] = cargo.loads[load, column]
    cargo.tally[WORK] += cargo.tally[TOP_LOAD]


@kernel
def rebuild_often(
    rules: Rules,
    roads: Roads,
    cargo: Cargo,
    chains: Chains,
    rebuild: Rebuild,
    heat: tuple[float, float],
    mean_size: float,
    work: int,
    stop: Flags,
) -> None:
    """Cool from the first heat to the second, which are sums of money."""
    tally, taste, (hottest, coldest) = cargo.tally, chains.taste, heat
    best, started, number = cargo.cost[0], tally[WORK], 0
    while tally[WORK] - started < work and not stop[0]:
        temperature = hottest * (coldest / hottest) ** ((tally[WORK] - started) / work)
        before, number, tally[NOTED] = cargo.cost[0], number + 1, 0
        limit = before - temperature * np.log(1 - chance())
        taste[NEW_SHARE] = min(1.0, 0.3 + chance())
        taste[EMPTY_SHARE] = taste[NEW_SHARE] * chance()
        taste[NOISE], taste[TURN] = chance() ** 3, pick(TURNS)
        taste[SNUGNESS] = coldest / 2
        dc = rules.shortages[pick(len(rules.shortages)), 1] if pick(2) else pick(len(chains.queue))
        dc, shunned = ruin(rules, roads, cargo, chains, dc, mean_size)
        bias = chains.lane_bias[shunned]
        if shunned != NONE and chance() < 0.5:
            chains.lane_bias[shunned] *= 10
        if tally[NOTED] < len(cargo.journal):
            _recreate(rules, cargo, chains, rebuild, number, dc, limit + hottest)
        chains.lane_bias[shunned] = bias
        for note in cargo.journal[: tally[NOTED]]:
            tidy(rules, roads, cargo, chains.route, note[TRUCK])
        tally[WORK] += 30 + tally[NOTED]
        if tally[NOTED] > len(cargo.journal):
            break
        if cargo.cost[0] >= limit:
            take_back(rules, cargo, 0)
            cargo.cost[0] = before
        elif cargo.cost[0] < best - 1e-6 * coldest:
            best = cargo.cost[0]
            _note_best(cargo, rebuild)
