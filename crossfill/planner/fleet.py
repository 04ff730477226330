"""Decides which end of a lane sends each of its trucks."""

import numpy as np
from numba import njit

from crossfill.planner.problem import Counts


@njit(cache=True, nogil=True)
def assign_trucks(trucks: Counts, ends: Counts, fleet: Counts, sent: Counts) -> bool:
    """Fill `sent`, by leg, with the trucks that start on it. False if the fleets are too small.

    A truck that neither end can spare is found by handing other lanes' trucks over to their far
    ends, along the shortest chain that stops at a DC with one to spare.
    """
    lanes, dcs = len(trucks), len(fleet)
    spare = fleet.copy()
    handed_over = np.empty(dcs, np.int64)
    queue = np.empty(dcs, np.int64)
    sent[:] = 0
    for lane in range(lanes):
        missing = trucks[lane]
        for end in range(2):
            taken = min(missing, spare[ends[lane, end]])
            sent[2 * lane + end] += taken
            spare[ends[lane, end]] -= taken
            missing -= taken
        for _ in range(missing):
            handed_over[:] = -1
            for end in range(2):
                queue[end] = ends[lane, end]
                handed_over[queue[end]] = 2 * lane + end
            first, last = 0, 2
            while first < last and spare[queue[first]] == 0:
                for leg in range(2 * lanes):
                    near, far = ends[leg >> 1, leg & 1], ends[leg >> 1, 1 - (leg & 1)]
                    if near == queue[first] and sent[leg] > 0 and handed_over[far] < 0:
                        handed_over[far] = leg ^ 1
                        queue[last] = far
                        last += 1
                first += 1
            if first == last:
                return False
            leg = handed_over[queue[first]]
            spare[queue[first]] -= 1
            while leg >> 1 != lane:
                sent[leg] += 1
                sent[leg ^ 1] -= 1
                leg = handed_over[ends[leg >> 1, 1 - (leg & 1)]]
            sent[leg] += 1
    return True
