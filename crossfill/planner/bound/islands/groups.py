"""Lists the groups of DCs that their own trucks can join, and the most that each can save."""

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.problem import Problem

MOST_ISLANDS = 60_000
MOST_CELLS = 4e8
"""Islands times SKUs."""


def list_islands(problem: Problem) -> Flags | None:
    """By island and DC. None if they are too many.

    A round trip's home is one of its ends, so n DCs are joined only if they own n − 1 trucks. That
    stays true when a leaf is taken off, so each island grows from a smaller one.
    """
    most, dcs = min(MOST_ISLANDS, MOST_CELLS / problem.skus), range(problem.dcs)
    fleet, neighbours = problem.trucks_at_hand.tolist(), [0] * problem.dcs
    for first, second in problem.ends[problem.most_round_trips.sum(axis=1) > 0].tolist():
        neighbours[first] |= 1 << second
        neighbours[second] |= 1 << first
    islands: list[int] = []
    newest = {1 << dc: (fleet[dc], neighbours[dc]) for dc in dcs}
    while newest:
        grown = {}
        for island, (spare, near) in newest.items():
            for dc in dcs:
                if (near & ~island) >> dc & 1 and spare + fleet[dc] > 0:
                    grown[island | 1 << dc] = spare + fleet[dc] - 1, near | neighbours[dc]
            if len(islands) + len(grown) > most:
                return None
        islands += grown
        newest = grown
    packed = b"".join(island.to_bytes(problem.dcs // 8 + 1, "little") for island in islands)
    rows = np.frombuffer(packed, np.uint8).reshape(len(islands), -1)
    return np.unpackbits(rows, axis=1, count=problem.dcs, bitorder="little").astype(bool)


def pooled_savings(problem: Problem, islands: Flags) -> Amounts:
    """By island: what it saves if its stock is one pool, and each DC takes its cheapest lane."""
    margin = (problem.case_value - problem.handling).clip(0)
    wanted, surplus = problem.wanted.T.astype(float), problem.surplus.T.astype(float)
    remainder = problem.remainder_value
    saved = np.zeros(len(islands))
    for rows in np.array_split(np.arange(len(islands)), 1 + len(islands) * problem.skus // 10**6):
        members = islands[rows].astype(float)
        by_sku = np.minimum(members @ wanted, members @ surplus) * margin
        if remainder.any():
            own = problem.shortage * margin[:, None] + (remainder - problem.handling[:, None]).clip(
                0
            )
            by_sku = np.minimum(by_sku, members @ own.T)
        saved[rows] = by_sku.sum(axis=1)
    cheapest = np.full(problem.dcs, problem.truck_cost.max())
    np.minimum.at(cheapest, problem.ends, problem.truck_cost[:, None])
    lanes = islands * cheapest * problem.cost_factor.min()
    return saved - (lanes.sum(axis=1) - lanes.max(axis=1))
