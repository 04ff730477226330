"""Proposes small changes to the trucks. Each may give up half-way, and then returns False."""

from typing import NamedTuple

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.pooled.slots import SLOTS, TRIAL, Slots, slot_for
from crossfill.planner.schedule import NO_STOP
from crossfill.planner.search.route_edits import (
    Roads,
    can_drive,
    chance,
    neighbour,
    pick,
    place_of,
    turn,
    with_stop,
    without_stop,
)


@by_reference
class Mover(NamedTuple):
    network: Network
    roads: Roads
    slots: Slots
    promise: Amounts
    """By lane and kind, from 0 to 1: how readily a move adds a round trip."""
    hinted: Counts
    """Tours that a relaxation favours, as often as it does: the kind, then the stops."""
    focus: Counts
    """The DCs at which moves begin."""
    routes: Counts
    """Room for two routes."""


@inner_kernel
def _slot_at(mover: Mover, dc: int, other_than: int) -> int:
    """Any slot whose trucks call there, or −1."""
    slots, chosen, seen = mover.slots, -1, 0
    for slot in range(slots.top[SLOTS]):
        calls = place_of(slots.stops[slot], slots.stop_count[slot], dc) >= 0
        if calls and slots.trucks[TRIAL, slot] and slot != other_than:
            seen += 1
            if seen == 1 or pick(seen) == 0:
                chosen = slot
    return chosen


@inner_kernel
def _take(mover: Mover, slot: int, route: Counts) -> int:
    """Drop one of a slot's trucks, and copy its route. Returns the count of stops."""
    slots = mover.slots
    slots.trucks[TRIAL, slot] -= 1
    for place in range(slots.stop_count[slot]):
        route[place] = slots.stops[slot, place]
    return slots.stop_count[slot]


@inner_kernel
def _add(mover: Mover, route: Counts, count: int, kind: int) -> bool:
    """Add a truck. A route that has shrunk to one stop needs none."""
    if count < 2:
        return True
    if not can_drive(mover.roads, route, count, kind):
        return False
    slot = slot_for(mover.network, mover.slots, route, count, kind)
    if slot >= 0:
        mover.slots.trucks[TRIAL, slot] += 1
    return slot >= 0


@inner_kernel
def _add_round_trip(mover: Mover, dc: int, not_to: int) -> int:
    """Returns its far end, or −1."""
    roads, route = mover.roads, mover.routes[0]
    first, last = roads.first_neighbour[dc], roads.first_neighbour[dc + 1]
    for _ in range(4 * (last > first)):
        far = roads.neighbours[first + pick(last - first)] if pick(2) else neighbour(roads, dc)
        kind = pick(mover.promise.shape[1])
        if far != not_to and chance() < mover.promise[roads.lane_between[dc, far], kind]:
            route[0], route[1] = dc, far
            return far if _add(mover, route, 2, kind) else -1
    return -1


@inlined
def _walk(mover: Mover, dc: int) -> bool:
    """Along a short random walk: add a truck, drop one, or move one or two."""
    style, before = chance(), -1
    adds = style < 0.18 or (style >= 0.88 and chance() < 0.4)
    for step in range(1 if style < 0.36 else 2 if style < 0.88 else 3 + pick(2)):
        if step and chance() < 0.25:
            dc, before = neighbour(mover.roads, dc), dc
        if adds:
            far = _add_round_trip(mover, dc, before)
        else:
            slot, route = _slot_at(mover, dc, -1), mover.routes[0]
            if slot < 0:
                return False
            count = _take(mover, slot, route)
            far = route[(place_of(route, count, dc) + 1 + pick(count - 1)) % count]
        if far < 0:
            return False
        dc, before, adds = far, dc, not adds
    return True


@inlined
def _change_kinds(mover: Mover, slot: int) -> bool:
    """Swap one or two trucks of a route for one or two of any kinds."""
    route, kinds = mover.routes[0], mover.promise.shape[1]
    count = _take(mover, slot, route)
    if mover.slots.trucks[TRIAL, slot] and chance() < 0.3:
        _take(mover, slot, route)
    is_added = _add(mover, route, count, pick(kinds))
    return is_added and (chance() < 0.75 or _add(mover, route, count, pick(kinds)))


@inner_kernel
def _extend(mover: Mover, route: Counts, count: int) -> int:
    """Add a stop near any other. Returns the DC, or −1."""
    for _ in range(4):
        dc = neighbour(mover.roads, route[pick(count)])
        if with_stop(mover.roads, route, count, dc) > count:
            return dc
    return -1


@inner_kernel
def _add_turned(mover: Mover, route: Counts, count: int, kind: int) -> bool:
    if count > 2 and chance() < 0.35:
        turn(route, count)
    return _add(mover, route, count, kind)


@inlined
def _edit_one(mover: Mover, slot: int) -> bool:
    """Turn a route, or drop a stop, add one, or both. A stop that is dropped may get a truck."""
    roads, route, style = mover.roads, mover.routes[0], chance()
    count, kind, dropped = _take(mover, slot, route), mover.slots.kind[slot], -1
    if style < 0.2:
        turn(route, count)
    elif style < 0.8 or count == roads.max_stops:
        place = pick(count)
        dropped, count = route[place], without_stop(route, count, place)
    if 0.2 <= style < 0.27:
        count = with_stop(roads, route, count, dropped)
    elif style >= 0.5:
        count += _extend(mover, route, count) >= 0
    if not _add_turned(mover, route, count, kind):
        return False
    if 0.38 <= style < 0.55:
        route[0], count = dropped, 1
        for _ in range(1 + pick(roads.max_stops - 1)):
            count += _extend(mover, route, count) >= 0
        return _add_turned(mover, route, count, kind)
    return True


@inlined
def _edit_two(mover: Mover, slot: int) -> bool:
    """Merge two nearby routes, hand a stop from one to the other, or trade stops."""
    roads, (giver, taker), style = mover.roads, (mover.routes[0], mover.routes[1]), chance()
    given = _take(mover, slot, giver)
    place = pick(given)
    dc = giver[place]
    other = _slot_at(mover, dc if pick(2) else neighbour(roads, dc), slot)
    if other < 0:
        return False
    taken = _take(mover, other, taker)
    if style < 0.3:
        for step in range(given):
            taken = with_stop(roads, taker, taken, giver[(place + step) % given])
        given = 0
    else:
        if style < 0.85:
            given = without_stop(giver, given, place)
        if style > 0.55 or taken == roads.max_stops:
            place = pick(taken)
            traded, taken = taker[place], without_stop(taker, taken, place)
            given = with_stop(roads, giver, given, traded) if chance() < 0.7 else given
        taken = with_stop(roads, taker, taken, dc)
        if style < 0.4:
            given += _extend(mover, giver, given) >= 0
    is_added = _add_turned(mover, giver, given, mover.slots.kind[slot])
    return is_added and _add_turned(mover, taker, taken, mover.slots.kind[other])


@inlined
def _add_hinted(mover: Mover) -> bool:
    """In place of up to two trucks that call at its stops."""
    hinted, route, count = mover.hinted[pick(len(mover.hinted))], mover.routes[0], 0
    while count < mover.roads.max_stops and hinted[1 + count] != NO_STOP:
        route[count] = hinted[1 + count]
        count += 1
    for _ in range((2 + pick(5)) // 3 + (pick(8) == 0)):
        slot = _slot_at(mover, route[pick(count)], -1)
        if slot >= 0:
            _take(mover, slot, mover.routes[1])
    return _add(mover, route, count, hinted[0])


@inlined
def propose(mover: Mover) -> bool:
    """Change the trial's trucks."""
    dc = mover.focus[pick(len(mover.focus))]
    changes_kinds = mover.promise.shape[1] > 1 and chance() < 0.2
    if not changes_kinds and (mover.roads.max_stops == 2 or chance() < 0.15):
        return _walk(mover, dc)
    slot = _slot_at(mover, dc, -1)
    if slot < 0:
        return False
    if changes_kinds:
        return _change_kinds(mover, slot)
    if len(mover.hinted) and chance() < 0.1:
        return _add_hinted(mover)
    return _edit_one(mover, slot) if chance() < 0.55 else _edit_two(mover, slot)
