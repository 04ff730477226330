"""The nodes that one shortage's searches have touched, so that only they need tidying."""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined
from crossfill.planner.arrays import Counts, Flags


@by_reference
class Visited(NamedTuple):
    has: Flags
    nodes: Counts
    used: Counts
    """One number: how many of `nodes` are in use."""


def new_visited(nodes: int) -> Visited:
    return Visited(np.zeros(nodes, bool), np.zeros(nodes, np.int64), np.zeros(1, np.int64))


@inlined
def mark(visited: Visited, node: int) -> None:
    if not visited.has[node]:
        visited.has[node] = True
        visited.nodes[visited.used[0]] = node
        visited.used[0] += 1
