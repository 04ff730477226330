"""Decides which end of a lane sends each of its trucks."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import kernel
from crossfill.planner.problem import Counts


class Assignment(NamedTuple):
    sent: Counts
    """By leg: the trucks that start on it."""
    spare: Counts
    handed_over: Counts
    queue: Counts


def new_assignment(dcs: int, lanes: int) -> Assignment:
    return Assignment(np.zeros(2 * lanes, np.int64), *np.zeros((3, dcs), np.int64))


@kernel
def assign_trucks(trucks: Counts, origin: Counts, fleet: Counts, assignment: Assignment) -> bool:
    """Fill in who sends each truck. False if the fleets are too small."""
    sent, spare = assignment.sent, assignment.spare
    for dc in range(len(fleet)):
        spare[dc] = fleet[dc]
    sent[:] = 0
    for lane in range(len(trucks)):
        missing = trucks[lane]
        for leg in range(2 * lane, 2 * lane + 2):
            sent[leg] = min(missing, spare[origin[leg]])
            spare[origin[leg]] -= sent[leg]
            missing -= sent[leg]
        for _ in range(missing):
            if not _free_a_truck(lane, origin, assignment):
                return False
    return True


@kernel
def _free_a_truck(lane: int, origin: Counts, assignment: Assignment) -> bool:
    """Hand other lanes' trucks to their far ends, along a chain that ends at a spare truck."""
    sent, spare, handed_over, queue = assignment
    handed_over[:] = -1
    for end in range(2):
        queue[end] = origin[2 * lane + end]
        handed_over[queue[end]] = 2 * lane + end
    first, last = 0, 2
    while first < last and spare[queue[first]] == 0:
        for leg in range(len(sent)):
            far = origin[leg ^ 1]
            if origin[leg] == queue[first] and sent[leg] > 0 and handed_over[far] < 0:
                handed_over[far] = leg ^ 1
                queue[last] = far
                last += 1
        first += 1
    if first == last:
        return False
    spare[queue[first]] -= 1
    leg = handed_over[queue[first]]
    while leg >> 1 != lane:
        sent[leg] += 1
        sent[leg ^ 1] -= 1
        leg = handed_over[origin[leg ^ 1]]
    sent[leg] += 1
    return True
