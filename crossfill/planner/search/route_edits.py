"""Changes to one route's stops. A route here is an array with a count, and begins at home."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel, kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.problem import Problem
from crossfill.planner.tours import hop_hours


@by_reference
class Roads(NamedTuple):
    hop_hours: Amounts
    """By DC and DC. Infinite where a tour cannot go."""
    hop_cost: Amounts
    lane_between: Counts
    most_round_trips: Counts
    neighbours: Counts
    """The far ends of each DC's lanes, cheapest first."""
    first_neighbour: Counts
    window: float
    max_stops: int


def roads_of(problem: Problem) -> Roads:
    legs = np.lexsort([np.repeat(problem.truck_cost, 2), problem.origin])
    return Roads(
        hop_hours(problem),
        np.append(problem.truck_cost / 2, 0.0)[problem.lane_between],
        problem.lane_between.copy(),
        problem.most_round_trips.copy(),
        problem.destination[legs],
        np.searchsorted(problem.origin[legs], np.arange(problem.dcs + 1)),
        float(problem.window),
        int(problem.max_stops),
    )


@inner_kernel
def pick(count: int) -> int:
    """One of 0 to count − 1."""
    return int(chance() * count)


@inner_kernel
def chance() -> float:
    return np.random.random()


@inner_kernel
def neighbour(roads: Roads, dc: int) -> int:
    """Any DC that it has a lane to, but mostly one of the nearest few. Itself if it has none."""
    first, count = (
        roads.first_neighbour[dc],
        roads.first_neighbour[dc + 1] - roads.first_neighbour[dc],
    )
    if not count:
        return dc
    return roads.neighbours[first + int(-6 * np.log(1 - chance())) % count]


@inner_kernel
def can_drive(roads: Roads, route: Counts, count: int, kind: int) -> bool:
    if count == 2:
        lane = roads.lane_between[route[0], route[1]]
        return lane >= 0 and roads.most_round_trips[lane, kind] > 0
    hours = 0.0
    for place in range(count):
        hours += roads.hop_hours[route[place], route[(place + 1) % count]]
    return 2 < count <= roads.max_stops and hours <= roads.window * (1 - 1e-14)


@inlined
def place_of(route: Counts, count: int, dc: int) -> int:
    """−1 if the route does not call there."""
    for place in range(count):
        if route[place] == dc:
            return place
    return -1


@inner_kernel
def with_stop(roads: Roads, route: Counts, count: int, dc: int) -> int:
    """Add a stop about where it costs least, if the window allows. Returns the new count."""
    if count == roads.max_stops or place_of(route, count, dc) >= 0:
        return count
    hours, best, least = 0.0, -1, np.inf
    for place in range(count * (count > 1)):
        hours += roads.hop_hours[route[place], route[(place + 1) % count]]
    for place in range(count):
        before, after = route[place], route[(place + 1) % count]
        longer = roads.hop_hours[before, dc] + roads.hop_hours[dc, after]
        longer -= roads.hop_hours[before, after] if count > 1 else 0.0
        cost = (roads.hop_cost[before, dc] + roads.hop_cost[dc, after]) * (1 + 0.2 * chance())
        cost -= roads.hop_cost[before, after]
        if hours + longer <= roads.window and cost < least:
            best, least = place + 1, cost
    if best < 0:
        return count
    for place in range(count, best, -1):
        route[place] = route[place - 1]
    route[best] = dc
    return count + 1


@inner_kernel
def without_stop(route: Counts, count: int, place: int) -> int:
    """Returns the new count."""
    for later in range(place + 1, count):
        route[later - 1] = route[later]
    return count - 1


@inner_kernel
def turn(route: Counts, count: int) -> None:
    """Drive the same loop from any of its stops, in either direction."""
    for _ in range(pick(count)):
        home = route[0]
        route[without_stop(route, count, 0)] = home
    for place in range(1, (count + 1) // 2 * pick(2)):
        route[place], route[count - place] = route[count - place], route[place]


@kernel
def seed_dice(seed: int) -> None:
    """For this thread's kernels."""
    np.random.seed(seed)
