"""Finds the pairs of DCs that only a tour can join."""

import itertools

import numpy as np
import polars as pl

MOST_STEPS = 400_000
"""Where routes are too many to list, only the quickest beginnings are continued."""
SLACK = 1e-9


def cheapest_tours(
    lanes: pl.DataFrame, window: float, max_stops: int
) -> dict[tuple[str, str], tuple[float, list[str]]]:
    """The cost and stops of a tour, for each pair on one that no round trip joins."""
    names = sorted({*lanes["dc_a"], *lanes["dc_b"]})
    if max_stops < 3 or len(names) < 3:
        return {}
    a, b = (np.searchsorted(names, lanes[end].to_list()) for end in ("dc_a", "dc_b"))
    hours, cost = np.full((2, len(names), len(names)), np.inf)
    hours[a, b] = hours[b, a] = lanes["round_trip_hours"].to_numpy() / 2
    cost[a, b] = cost[b, a] = lanes["round_trip_cost"].to_numpy() / 2
    has_round_trip = 2 * hours <= window
    hours[cost == 0] = np.inf  # A routine truck's run is no hop of a tour.
    quickest = hours.copy()
    for dc in range(len(names)):
        np.minimum(quickest, quickest[:, dc, None] + quickest[dc], out=quickest)
    wanted = ~has_round_trip & (2 * quickest <= window + SLACK) & ~np.eye(len(names), dtype=bool)

    found: dict[tuple[str, str], tuple[float, list[str]]] = {}
    paths = np.flatnonzero(wanted.any(axis=1))[:, None]
    driven = np.zeros(len(paths))
    for _ in range(max_stops - 1):
        kept = np.argsort(driven, kind="stable")[: MOST_STEPS // len(names)]
        paths, driven = paths[kept], driven[kept]
        arrival = driven[:, None] + hours[paths[:, -1]]
        np.put_along_axis(arrival, paths, np.inf, axis=1)
        path, stop = np.nonzero(arrival + quickest[paths[:, 0]] <= window + SLACK)
        paths, driven = np.column_stack([paths[path], stop]), arrival[path, stop]
        tours = paths[driven + hours[stop, paths[:, 0]] <= window + SLACK]
        fares = cost[tours, np.roll(tours, 1, axis=1)].sum(axis=1)
        tours, fares = tours[np.argsort(fares, kind="stable")], np.sort(fares)
        for first, second in itertools.combinations(tours.T, 2):
            (rows,) = np.nonzero(wanted[first, second])
            _, cheapest = np.unique(first[rows] * len(names) + second[rows], return_index=True)
            for row in rows[cheapest]:
                one, other = sorted((names[first[row]], names[second[row]]))
                tour = float(fares[row]), [names[dc] for dc in tours[row]]
                found[one, other] = min(tour, found.get((one, other), tour))
    return found
