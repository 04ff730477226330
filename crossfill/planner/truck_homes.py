"""Decides which end of a round trip sends each of its trucks. A tour's home is its first stop."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inner_kernel, kernel
from crossfill.planner.arrays import Counts
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import NO_STOP


@by_reference
class Homes(NamedTuple):
    """A truck is charged to a pool: its DC's for its kind, and through that its DC's as a whole.

    Pool dc · (kinds + 1) + kind is the first, and that with kind = kinds is the second.
    """

    limit: Counts
    kinds: int
    sent: Counts
    """By route: the trucks that its first stop sends, and those that its second does."""
    spare: Counts
    came_from: Counts
    handed_over: Counts
    queue: Counts


def new_homes(problem: Problem, routes: int) -> Homes:
    limit = np.column_stack([problem.kind_fleet, problem.fleet]).ravel()
    scratch = np.zeros((4, len(limit)), np.int64)
    return Homes(limit, problem.kinds, np.zeros((routes, 2), np.int64), *scratch)


def senders(problem: Problem, stops: Counts, kind: Counts, trucks: Counts) -> Counts | None:
    """By route: the trucks that its first stop sends. None if the fleets are too small."""
    homes = new_homes(problem, len(kind))
    stops, kind, trucks = (np.array(each, np.int64, order="C") for each in (stops, kind, trucks))
    return homes.sent[:, 0] if assign_homes(stops, kind, trucks, homes) else None


@kernel
def assign_homes(stops: Counts, kind: Counts, trucks: Counts, homes: Homes) -> bool:
    """Fill in `homes.sent`. False if the fleets are too small."""
    sent, spare, width = homes.sent, homes.spare, homes.kinds + 1
    for pool in range(len(spare)):
        spare[pool] = homes.limit[pool]
    for route in range(len(trucks)):
        sent[route, 0] = sent[route, 1] = 0
    for route in range(len(trucks)):
        missing = trucks[route]
        if missing == 0:
            continue
        ends = 1 if stops.shape[1] > 2 and stops[route, 2] != NO_STOP else 2
        for end in range(ends):
            first = stops[route, end] * width
            sent[route, end] = min(missing, spare[first + kind[route]], spare[first + width - 1])
            spare[first + kind[route]] -= sent[route, end]
            spare[first + width - 1] -= sent[route, end]
            missing -= sent[route, end]
        for _ in range(missing):
            if not _free_a_truck(stops, kind, route, ends, homes):
                return False
    return True


@inner_kernel
def _free_a_truck(stops: Counts, kind: Counts, route: int, ends: int, homes: Homes) -> bool:
    """Hand earlier round trips to their far ends, along a chain that ends at a spare truck."""
    limit, kinds, sent, spare = homes.limit, homes.kinds, homes.sent, homes.spare
    came_from, handed_over, queue = homes.came_from, homes.handed_over, homes.queue
    width, last = kinds + 1, 0
    came_from[:] = -2
    for end in range(ends):
        queue[end] = pool = stops[route, end] * width + kind[route]
        came_from[pool], handed_over[pool] = -1, 2 * route + end
        last += 1
    for first in range(len(queue) + 1):
        if first == last:
            return False
        pool = queue[first]
        dc, level = divmod(pool, width)
        if level == kinds and spare[pool] > 0:
            break
        for near in range(dc * width, (dc + 1) * width):
            is_up = level < kinds and near % width == kinds and spare[pool] > 0
            if (is_up or (level == kinds and spare[near] < limit[near])) and came_from[near] == -2:
                queue[last], came_from[near], handed_over[near] = near, pool, -1
                last += 1
        for other in range(route if level < kinds else 0):
            if kind[other] != level or (stops.shape[1] > 2 and stops[other, 2] != NO_STOP):
                continue
            for end in range(2):
                far = stops[other, 1 - end] * width + level
                if stops[other, end] == dc and sent[other, end] > 0 and came_from[far] == -2:
                    queue[last], came_from[far], handed_over[far] = far, pool, 2 * other + 1 - end
                    last += 1
    spare[pool] -= 1
    while came_from[pool] >= 0:
        before, side = came_from[pool], handed_over[pool]
        if side >= 0:
            sent[side >> 1, side & 1] += 1
            sent[side >> 1, 1 - (side & 1)] -= 1
        elif pool % width == kinds:
            spare[before] -= 1
        else:
            spare[pool] += 1
        pool = before
    sent[route, handed_over[pool] & 1] += 1
    return True
