"""The ways that a case can ride on tours, as a graph of gated arcs.

Node `dc` is stock passing through a DC, and node `dcs + dc` is its surplus. A case that leaves
either one boards a truck, for one handling. At all other nodes it is aboard.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference
from crossfill.planner.arrays import Counts
from crossfill.planner.bound.supply import NONE


class Arcs(NamedTuple):
    tail: Counts
    head: Counts
    gate: Counts | int = NONE
    """Arcs with none cost nothing. They are all that enter their head, and their tail has one way
    in."""
    room: Counts | int = NONE
    """The room that it takes."""
    source: Counts | None = None
    """The node whose stock limits it, if that is not its tail."""


@by_reference
class Rides(NamedTuple):
    """All arcs, in the order of their heads."""

    tail: Counts
    head: Counts
    gate: Counts
    room: Counts
    source: Counts
    start: Counts
    """By node: where the arcs that enter it begin."""


def rides_of(nodes: int, groups: Sequence[Arcs]) -> Rides:
    table = np.hstack(
        [
            np.broadcast_arrays(*arcs[:4], arcs.tail if arcs.source is None else arcs.source)
            for arcs in groups
        ]
    )
    table = np.array(table[:, np.argsort(table[1], kind="stable")], order="C")
    return Rides._make([*table, np.searchsorted(table[1], np.arange(nodes + 1))])
