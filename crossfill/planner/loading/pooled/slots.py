"""The routes that have trucks, each in a slot, and the legs that they offer to goods.

A leg runs from one stop of a route to a later one. When a trial swaps routes, a leg that both the
old and the new route offer keeps its number and its goods, so few SKUs need new routes.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel, kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.kernel_input import Network
from crossfill.planner.schedule import NO_STOP

KEPT, TRIAL = 0, 1
SLOT, ORIGIN, DESTINATION, FIRST_HOP, BEYOND_HOP, KIND = range(6)
FREE, CLOSING = -1, -2
"""In place of a leg's slot: it is not in use, or it is but the trial has no truck for it."""
SLOTS, LEGS = 0, 1


@by_reference
class Slots(NamedTuple):
    """Hop h of slot s has the number s · max_stops + h."""

    stops: Counts
    stop_count: Counts
    kind: Counts
    truck_cost: Amounts
    trucks: Counts
    """KEPT or TRIAL, by slot. A slot is free if it has none in either."""
    legs: Counts
    """KEPT or TRIAL, by leg: SLOT, ORIGIN, DESTINATION, FIRST_HOP, BEYOND_HOP and KIND."""
    top: Counts
    """The SLOTS and LEGS beyond which all are free."""
    closing: Counts


def new_slots(slots: int, max_stops: int) -> Slots:
    legs = slots * (max_stops * (max_stops + 1) // 2 - 1)
    return Slots(
        np.full((slots, max_stops), NO_STOP),
        np.zeros(slots, np.int64),
        np.zeros(slots, np.int64),
        np.zeros(slots),
        np.zeros((2, slots), np.int64),
        np.full((2, legs, 6), FREE),
        np.zeros(2, np.int64),
        np.zeros(legs, np.int64),
    )


@inlined
def restart_trial(slots: Slots) -> None:
    top = slots.top[SLOTS]
    for slot in range(top):
        slots.trucks[TRIAL, slot] = slots.trucks[KEPT, slot]
    while top and not slots.trucks[KEPT, top - 1]:
        top -= 1
    slots.top[SLOTS] = top


@kernel
def slot_for(network: Network, slots: Slots, stops: Counts, count: int, kind: int) -> int:
    """The slot that has this route and kind, or a free one that now does. −1 if all are taken."""
    free = slots.top[SLOTS]
    if count == 2 and stops[0] > stops[1]:
        stops[0], stops[1] = stops[1], stops[0]
    for slot in range(slots.top[SLOTS] - 1, -1, -1):
        if not slots.trucks[KEPT, slot] and not slots.trucks[TRIAL, slot]:
            free = slot
        elif slots.stops[slot, 0] == stops[0] and slots.stop_count[slot] == count:
            is_same = slots.kind[slot] == kind
            for place in range(1, count):
                is_same &= slots.stops[slot, place] == stops[place]
            if is_same:
                return slot
    if free == len(slots.kind):
        return -1
    slots.top[SLOTS] = max(slots.top[SLOTS], free + 1)
    slots.stop_count[free], slots.kind[free], cost = count, kind, 0.0
    for place in range(slots.stops.shape[1]):
        slots.stops[free, place] = stops[place] if place < count else NO_STOP
    for place in range(count):
        cost += network.truck_cost[network.lane_between[stops[place], stops[(place + 1) % count]]]
    slots.truck_cost[free] = cost / 2 * network.cost_factor[kind]
    return free


@inner_kernel
def lay_legs(slots: Slots, any_kind_will_do: bool) -> None:
    """Make the trial's legs from the kept ones and the trial's trucks."""
    kept, legs, width = slots.legs[KEPT], slots.legs[TRIAL], slots.stops.shape[1]
    closing, free = 0, 0
    for leg in range(slots.top[LEGS]):
        for column in range(6):
            legs[leg, column] = kept[leg, column]
        if kept[leg, SLOT] >= 0 and not slots.trucks[TRIAL, kept[leg, SLOT]]:
            legs[leg, SLOT], legs[leg, BEYOND_HOP] = CLOSING, legs[leg, FIRST_HOP]
            slots.closing[closing] = leg
            closing += 1
    while slots.top[LEGS] and kept[slots.top[LEGS] - 1, SLOT] == FREE:
        slots.top[LEGS] -= 1
    for slot in range(slots.top[SLOTS]):
        if slots.trucks[KEPT, slot] or not slots.trucks[TRIAL, slot]:
            continue
        count, kind = slots.stop_count[slot], slots.kind[slot]
        for first in range(count):
            for beyond in range(first + 1, count + (first > 0)):
                origin, destination = slots.stops[slot, first], slots.stops[slot, beyond % count]
                leg = -1
                for old in slots.closing[:closing]:
                    if (
                        legs[old, SLOT] == CLOSING
                        and legs[old, ORIGIN] == origin
                        and legs[old, DESTINATION] == destination
                        and (any_kind_will_do or legs[old, KIND] == kind)
                    ):
                        leg = old
                if leg < 0:
                    while kept[free, SLOT] != FREE:
                        free += 1
                    leg, free = free, free + 1
                    slots.top[LEGS] = max(slots.top[LEGS], free)
                legs[leg, SLOT], legs[leg, KIND] = slot, kind
                legs[leg, ORIGIN], legs[leg, DESTINATION] = origin, destination
                legs[leg, FIRST_HOP] = slot * width + first
                legs[leg, BEYOND_HOP] = slot * width + beyond


@inlined
def keep_slots(slots: Slots) -> None:
    for slot in range(slots.top[SLOTS]):
        slots.trucks[KEPT, slot] = slots.trucks[TRIAL, slot]
    for leg in range(slots.top[LEGS]):
        for column in range(6):
            slots.legs[KEPT, leg, column] = slots.legs[TRIAL, leg, column]
        slots.legs[KEPT, leg, SLOT] = max(FREE, slots.legs[TRIAL, leg, SLOT])
