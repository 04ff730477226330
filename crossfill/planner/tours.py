"""Lists the routes of three or more stops, where they are few enough to list."""

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import padded


def hop_hours(problem: Problem) -> Amounts:
    """By DC and DC: the hours of a tour's hop, or infinity where a tour cannot go."""
    hours = np.full((problem.dcs, problem.dcs), np.inf)
    half = np.where(problem.is_routine, np.inf, problem.hours / 2)
    hours[problem.origin, problem.destination] = np.repeat(half, 2)
    return hours


def shortest(by_hop: Amounts) -> Amounts:
    """By DC and DC: the least sum of that figure over any chain of hops."""
    least = by_hop.copy()
    np.fill_diagonal(least, 0)
    for between in range(len(least)):
        np.minimum(least, least[:, between, None] + least[between], out=least)
    return least


def list_tours(problem: Problem, most: int) -> Counts | None:
    """Every tour's stops, once for each home and direction. None if there are more than `most`.

    Homes with no trucks are left out.
    """
    hours = hop_hours(problem)
    way_home, found = shortest(hours), [np.zeros((0, problem.max_stops), np.int64)]
    homes = np.minimum(problem.fleet, problem.kind_fleet.max(axis=1)) > 0
    for home in np.flatnonzero(homes) if problem.max_stops > 2 else ():
        paths, driven = np.array([[home]]), np.zeros(1)
        for count in range(2, problem.max_stops + 1):
            arrival = driven[:, None] + hours[paths[:, -1]]
            np.put_along_axis(arrival, paths, np.inf, axis=1)
            back = (hours if count == problem.max_stops else way_home)[:, home]
            path, dc = np.nonzero(arrival + back <= problem.window)
            paths, driven = np.column_stack([paths[path], dc]), arrival[path, dc]
            if count > 2:
                closed = paths[driven + hours[dc, home] <= problem.window]
                found.append(padded(closed, problem.max_stops))
                most -= len(closed)
            if most < 0 or len(paths) > 4 * most + 10_000:
                return None
    return np.concatenate(found)


def has_tours(problem: Problem) -> bool:
    """False only if no route of three or more stops can be driven."""
    return problem.max_stops > 2 and list_tours(problem, 0) is None
