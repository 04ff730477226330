"""Single trucks and their loads, with a journal so that any changes can be taken back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.loading.single.cargo_rules import FULL_CASES, Rules
from crossfill.planner.schedule import NO_STOP

KIND, STOP_COUNT, LOAD_COUNT, STOPS = range(4)
TRUCK, SKU, ORIGIN, DESTINATION, CASES = range(5)
GAINED, SHIPPED, OUTBOUND, INBOUND = range(4)
ABOARD = 2
NOTED, FREE_LOAD, LOADS_LEFT, TOP_TRUCK, TOP_LOAD, OVERDRAWN, WORK = range(7)
NONE = -1
RESHAPED = -1
"""In place of a SKU in the journal. The truck's row as it was follows."""


@by_reference
class Cargo(NamedTuple):
    trucks: Counts
    """By truck: KIND, STOP_COUNT (0 if there is no truck), LOAD_COUNT, then its STOPS."""
    truck_cost: Amounts
    aboard: Counts
    """By truck, hop, and volume or weight."""
    loads: Counts
    """By load: TRUCK, SKU, ORIGIN, DESTINATION and CASES, which is 0 if there is no load."""
    positions: Counts
    """By SKU and DC: cases GAINED net and SHIPPED, and the first OUTBOUND and INBOUND load."""
    undelivered: Counts
    """By SKU: the surplus that has not left."""
    load_links: NDArray[np.int32]
    """By load: the next and the last in its origin's list, its destination's, and its truck's."""
    first_aboard: Counts
    first_call: Counts
    """By DC: the first of the calls there. A call is truck · max_stops + its place in the route."""
    call_links: Counts
    in_use: Counts
    """As `Rules.limit`."""
    journal: Counts
    tally: Counts
    """Changes NOTED, the first FREE_LOAD and the LOADS_LEFT, the TOP_TRUCK and TOP_LOAD ever used,
    how many limits are OVERDRAWN, and the WORK so far."""
    cost: Amounts
    """Trucking + handling − shortage saved. An empty truck costs nothing, as it will not run."""


def new_cargo(rules: Rules, trucks: int, loads: int, changes: int) -> Cargo:
    (skus, dcs), width = rules.remainder.shape, rules.max_stops
    positions = np.zeros((skus, dcs, 4), np.int64)
    positions[:, :, OUTBOUND:] = NONE
    load_links = np.full((loads, 3, 2), NONE, np.int32)
    load_links[:, 0, 0] = np.arange(1, loads + 1)
    return Cargo(
        trucks=np.zeros((trucks, STOPS + width), np.int64),
        truck_cost=np.zeros(trucks),
        aboard=np.zeros((trucks, width, 2), np.int64),
        loads=np.zeros((loads, 5), np.int64),
        positions=positions,
        undelivered=rules.surplus.copy(),
        load_links=load_links,
        first_aboard=np.full(trucks, NONE),
        first_call=np.full(dcs, NONE),
        call_links=np.full((trucks * width, 2), NONE),
        in_use=np.zeros_like(rules.limit),
        journal=np.zeros((changes, 2 + STOPS + width), np.int64),
        tally=np.array([0, 0, loads, 0, 0, 0, 0]),
        cost=np.zeros(1),
    )


@inlined
def hops_between(cargo: Cargo, truck: int, origin: int, destination: int) -> tuple[int, int]:
    """The first hop of that leg, and the one after its last."""
    first, beyond = 0, cargo.trucks[truck, STOP_COUNT]
    for place in range(1, beyond):
        if cargo.trucks[truck, STOPS + place] == origin:
            first = place
        elif cargo.trucks[truck, STOPS + place] == destination:
            beyond = place
    return first, beyond


@inlined
def cases_that_fit(
    rules: Rules, cargo: Cargo, truck: int, kind: int, sku: int, hops: tuple[int, int], most: int
) -> int:
    """Up to `most`, if the truck were of that kind."""
    for measure in range(2):
        size = rules.size[sku, measure]
        for hop in range(hops[0], hops[1] if size else 0):
            room = rules.room[kind, measure] - cargo.aboard[truck, hop, measure]
            if room < size:
                return 0
            if most > 1:
                most = min(most, room // size)
    return most


@inlined
def _saved(rules: Rules, sku: int, dc: int, gained: int) -> float:
    full = rules.stock[sku, dc, FULL_CASES]
    saved = min(max(gained, 0), full) * rules.case_value[sku]
    return saved + rules.remainder[sku, dc] if gained > full else saved


@inlined
def _link(links: np.ndarray, first: int, node: int) -> int:
    """Put a node at the front of a list, and return it."""
    links[node, 0], links[node, 1] = first, NONE
    if first != NONE:
        links[first, 1] = node
    return node


@inlined
def _unlink(links: np.ndarray, first: int, node: int) -> int:
    """Take a node out of a list, and return the list's first."""
    after, before = links[node, 0], links[node, 1]
    if after != NONE:
        links[after, 1] = before
    if before == NONE:
        return after
    links[before, 0] = after
    return first


@inlined
def find_load(cargo: Cargo, truck: int, sku: int, origin: int, destination: int) -> int:
    load = cargo.positions[sku, origin, OUTBOUND]
    if cargo.trucks[truck, LOAD_COUNT] == 0:
        return NONE
    while load != NONE:
        if cargo.loads[load, TRUCK] == truck and cargo.loads[load, DESTINATION] == destination:
            break
        load = cargo.load_links[load, 0, 0]
    return load


@inner_kernel
def carry(
    rules: Rules, cargo: Cargo, truck: int, sku: int, origin: int, destination: int, cases: int
) -> None:
    """Put cases on a truck, or take them off. The caller sees to room, stock and LOADS_LEFT."""
    loads, links, tally, own = cargo.loads, cargo.load_links, cargo.tally, cargo.positions[sku]
    if tally[NOTED] < len(cargo.journal):
        note = cargo.journal[tally[NOTED]]
        note[TRUCK], note[SKU], note[ORIGIN], note[DESTINATION] = truck, sku, origin, destination
        note[CASES] = cases
    tally[NOTED] += 1
    tally[WORK] += 6
    load, was_running = find_load(cargo, truck, sku, origin, destination), 0
    was_running += cargo.trucks[truck, LOAD_COUNT] > 0
    if load == NONE:
        load = tally[FREE_LOAD]
        tally[FREE_LOAD], tally[TOP_LOAD] = links[load, 0, 0], max(tally[TOP_LOAD], load + 1)
        tally[LOADS_LEFT] -= 1
        cargo.trucks[truck, LOAD_COUNT] += 1
        loads[load, TRUCK], loads[load, SKU] = truck, sku
        loads[load, ORIGIN], loads[load, DESTINATION] = origin, destination
        own[origin, OUTBOUND] = _link(links[:, 0], own[origin, OUTBOUND], load)
        own[destination, INBOUND] = _link(links[:, 1], own[destination, INBOUND], load)
        cargo.first_aboard[truck] = _link(links[:, ABOARD], cargo.first_aboard[truck], load)
    loads[load, CASES] += cases
    if loads[load, CASES] == 0:
        own[origin, OUTBOUND] = _unlink(links[:, 0], own[origin, OUTBOUND], load)
        own[destination, INBOUND] = _unlink(links[:, 1], own[destination, INBOUND], load)
        cargo.first_aboard[truck] = _unlink(links[:, ABOARD], cargo.first_aboard[truck], load)
        links[load, 0, 0], tally[FREE_LOAD] = tally[FREE_LOAD], load
        tally[LOADS_LEFT] += 1
        cargo.trucks[truck, LOAD_COUNT] -= 1
    first, beyond = hops_between(cargo, truck, origin, destination)
    for hop in range(first, beyond):
        for measure in range(2):
            cargo.aboard[truck, hop, measure] += cases * rules.size[sku, measure]
    starts_running = (cargo.trucks[truck, LOAD_COUNT] > 0) - was_running
    cost = cases * rules.handling[sku] + starts_running * cargo.truck_cost[truck]
    own[origin, SHIPPED] += cases
    for dc, change in ((origin, -cases), (destination, cases)):
        before = own[dc, GAINED]
        own[dc, GAINED] = after = before + change
        cargo.undelivered[sku] += min(after, 0) - min(before, 0)
        cost += _saved(rules, sku, dc, before) - _saved(rules, sku, dc, after)
    cargo.cost[0] += cost


@inlined
def _count(rules: Rules, cargo: Cargo, limit: int, change: int) -> None:
    cargo.tally[OVERDRAWN] -= cargo.in_use[limit] > rules.limit[limit]
    cargo.in_use[limit] += change
    cargo.tally[OVERDRAWN] += cargo.in_use[limit] > rules.limit[limit]


@inlined
def fleet_limit(rules: Rules, dc: int, kind: int) -> int:
    """Its place in `Rules.limit`. One past the last kind stands for all kinds."""
    return len(rules.truck_cost) + dc * (len(rules.cost_factor) + 1) + kind


@inner_kernel
def reshape(rules: Rules, cargo: Cargo, truck: int, stops: Counts, count: int, kind: int) -> None:
    """Give a truck another route or kind, which must serve its loads. No stops means no truck."""
    row, tally, links = cargo.trucks[truck], cargo.tally, cargo.call_links
    if tally[NOTED] < len(cargo.journal):
        note = cargo.journal[tally[NOTED]]
        note[TRUCK], note[SKU] = truck, RESHAPED
        for column in range(len(row)):
            note[2 + column] = row[column]
    tally[NOTED] += 1
    tally[WORK] += 10 + row[LOAD_COUNT]
    tally[TOP_TRUCK] = max(tally[TOP_TRUCK], truck + 1)
    for change in (-1, 1):
        if change == 1:
            row[KIND], row[STOP_COUNT] = kind, count
            for place in range(rules.max_stops):
                row[STOPS + place] = stops[place] if place < count else NO_STOP
        cost = 0.0
        for place in range(row[STOP_COUNT]):
            dc, call = row[STOPS + place], truck * rules.max_stops + place
            lane = rules.lane_between[dc, row[STOPS + (place + 1) % row[STOP_COUNT]]]
            cost += rules.truck_cost[lane] / 2 * rules.cost_factor[row[KIND]]
            _count(rules, cargo, lane, change * (place == 0 or row[STOP_COUNT] > 2))
            if change == 1:
                cargo.first_call[dc] = _link(links, cargo.first_call[dc], call)
            else:
                cargo.first_call[dc] = _unlink(links, cargo.first_call[dc], call)
        for own in (row[KIND], len(rules.cost_factor)):
            _count(
                rules,
                cargo,
                fleet_limit(rules, max(0, row[STOPS]), own),
                change * (row[STOP_COUNT] > 0),
            )
        cargo.truck_cost[truck] = cost
        cargo.cost[0] += change * cost * (row[LOAD_COUNT] > 0)
    cargo.aboard[truck] = 0
    load = cargo.first_aboard[truck]
    while load != NONE:
        _, sku, origin, destination, cases = cargo.loads[load]
        first, beyond = hops_between(cargo, truck, origin, destination)
        for hop in range(first, beyond):
            for measure in range(2):
                cargo.aboard[truck, hop, measure] += cases * rules.size[sku, measure]
        load = cargo.load_links[load, ABOARD, 0]


@inner_kernel
def take_back(rules: Rules, cargo: Cargo, noted: int) -> None:
    """Undo the changes since so many were NOTED. The journal must have held them all."""
    for number in range(cargo.tally[NOTED] - 1, noted - 1, -1):
        note = cargo.journal[number]
        cargo.tally[NOTED] = len(cargo.journal)
        if note[SKU] == RESHAPED:
            row = note[2:]
            reshape(rules, cargo, note[TRUCK], row[STOPS:], row[STOP_COUNT], row[KIND])
        else:
            ends = note[ORIGIN], note[DESTINATION]
            carry(rules, cargo, note[TRUCK], note[SKU], ends[0], ends[1], -note[CASES])
    cargo.tally[NOTED] = noted


@inlined
def holds(rules: Rules, cargo: Cargo, truck: int, kind: int) -> bool:
    """Whether a truck of that kind has room for this one's loads."""
    for hop in range(cargo.trucks[truck, STOP_COUNT]):
        for measure in range(2):
            if cargo.aboard[truck, hop, measure] > rules.room[kind, measure]:
                return False
    return True


@inlined
def can_send(rules: Rules, cargo: Cargo, dc: int, kind: int) -> bool:
    own, every = fleet_limit(rules, dc, kind), fleet_limit(rules, dc, len(rules.cost_factor))
    return cargo.in_use[own] < rules.limit[own] and cargo.in_use[every] < rules.limit[every]
