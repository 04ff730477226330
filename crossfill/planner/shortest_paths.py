"""Dijkstra's bookkeeping, for searches that run backwards from a shortage and end early.

Each node has a `worth`: what one more case there would save. It keeps reduced lengths from
going negative, and once a flow is finished it is that flow's dual solution.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined
from crossfill.planner.arrays import Amounts, Counts


@by_reference
class Paths(NamedTuple):
    worth: Amounts
    distance: Amounts
    """Infinite between searches."""
    toward: Counts
    """By node: the next node on the way to the shortage."""
    by_leg: Counts
    """By node: the leg of that step."""
    reached: Counts
    """The nodes seen in this search: the settled ones first, then the open ones."""


def new_paths(nodes: int) -> Paths:
    return Paths(np.zeros(nodes), np.full(nodes, np.inf), *np.zeros((3, nodes), np.int64))


@inlined
def reach(paths: Paths, count: int, node: int, distance: float, toward: int, leg: int) -> int:
    """Record a way from `node` if it is the shortest yet. Returns the new count of nodes seen."""
    known = paths.distance[node]
    if distance < known:
        paths.distance[node] = distance
        paths.toward[node] = toward
        paths.by_leg[node] = leg
        if known == np.inf:
            paths.reached[count] = node
            return count + 1
    return count


@inlined
def settle_nearest(paths: Paths, settled: int, count: int) -> int:
    """Move the nearest open node to place `settled` in `reached`, and return it."""
    place, node = settled, paths.reached[settled]
    nearest = paths.distance[node]
    for other in range(settled + 1, count):
        distance = paths.distance[paths.reached[other]]
        if distance < nearest:
            place, nearest = other, distance
    paths.reached[settled], paths.reached[place] = paths.reached[place], node
    return paths.reached[settled]


@inlined
def end_search(paths: Paths, count: int, length: float) -> None:
    """Raise the worth of the nodes nearer than the path that was found, and forget distances."""
    for place in range(count):
        node = paths.reached[place]
        paths.worth[node] += max(0.0, length - paths.distance[node])
        paths.distance[node] = np.inf
