"""What CBC's process is asked, and what it answers."""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.exact.cut_tree import CutTree
from crossfill.planner.exact.program import Program


def money_unit(truck: float, cost: float) -> float:
    """A small share of a typical truck, kept within reach of the cost of the whole plan."""
    return float(np.clip(truck / 256, cost / 2**24, cost / 2**16))


@dataclass(frozen=True)
class Request:
    """A program, and how hard CBC should work on it."""

    program: Program
    integer: Counts
    """The columns that must be whole."""
    money: float
    """The unit in which CBC sees costs."""
    allowed_gap: float = 0.0
    max_nodes: int = 1_000_000_000
    start: tuple[Counts, Amounts] | None = None
    """Some of the `integer` columns, and their values in a known solution."""
    dive: Counts | None = None
    """A group for each of the `integer` columns. It asks for a quick answer with no proof, in
    which the groups are rounded down in rising order."""
    tree: CutTree | None = None
    """Asks for `max_nodes` more solves in this tree, which drops the forks above `cutoff`."""
    cutoff: float = np.inf


@dataclass(frozen=True)
class Answer:
    values: Amounts | None
    """By column: the best solution found, if any."""
    lower_bound: float
    """Proven, so minus infinity if CBC's own tree did not finish."""
    tree: CutTree | None = None
