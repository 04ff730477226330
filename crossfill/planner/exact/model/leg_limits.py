"""How many cases of each SKU a best plan can move between two DCs."""

import numpy as np

from crossfill.planner.arrays import Counts, Flags
from crossfill.planner.problem import Problem


def leg_limits(problem: Problem, origin: Counts, destination: Counts) -> Counts:
    """By SKU and leg: the most cases that some best plan moves, if it has only these legs.

    L = min(origin's holding, the shortage elsewhere, the surplus elsewhere, what the destination
    can use or pass on), and 0 where every chain through the leg costs more than it saves.
    """
    hops = (
        _hops(problem, problem.surplus > 0, origin, destination, origin)[:, origin]
        + _hops(problem, problem.wanted > 0, destination, origin, origin)[:, destination]
        + 1
    )
    pays = (hops < problem.dcs) & (hops * problem.handling[:, None] < problem.case_value[:, None])
    limit = np.minimum.reduce(
        [
            problem.holding[:, origin],
            problem.wanted.sum(axis=1)[:, None] - problem.wanted[:, origin],
            problem.surplus.sum(axis=1)[:, None] - problem.surplus[:, destination],
            (problem.wanted + problem.holding)[:, destination],
        ]
    )
    return limit * pays


def cases_per_truck(problem: Problem) -> Counts:
    """By SKU and kind: the cases that fill a truck, or all that can move."""
    room = problem.capacity * (1 + problem.load_slack) * (1 + 1e-14)
    most = problem.movable[:, None, None] + 0.5
    return (room / np.maximum(problem.size[:, None], room / most)).min(axis=2).astype(np.int64)


def _hops(problem: Problem, sources: Flags, near: Counts, far: Counts, origin: Counts) -> Counts:
    """By SKU and DC: the fewest steps from a source, each on a leg whose origin has stock."""
    hops = np.where(sources, 0, problem.dcs).T.copy()
    blocked = np.where(problem.holding > 0, 1, problem.dcs).T.copy()
    while True:
        before = hops.sum()
        for start, end, shipper in zip(near.tolist(), far.tolist(), origin.tolist(), strict=True):
            np.minimum(hops[end], hops[start] + blocked[shipper], out=hops[end])
        if hops.sum() == before:
            return hops.T
