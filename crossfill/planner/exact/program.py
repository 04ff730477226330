"""A mixed-integer program as plain arrays, which can be sent to another process."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from crossfill.planner.problem import Amounts, Counts

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and coefficients, broadcast against each other."""


def _none(dtype: type) -> np.ndarray:
    return np.zeros(0, dtype)


@dataclass
class Program:
    """Minimise constant + cost·x, with lower ≤ x ≤ upper and each row's sum ≤ its limit."""

    constant: float = 0.0
    cost: Amounts = field(default_factory=lambda: _none(float))
    lower: Amounts = field(default_factory=lambda: _none(float))
    upper: Amounts = field(default_factory=lambda: _none(float))
    limit: Amounts = field(default_factory=lambda: _none(float))
    row: Counts = field(default_factory=lambda: _none(int))
    column: Counts = field(default_factory=lambda: _none(int))
    coefficient: Amounts = field(default_factory=lambda: _none(float))

    def add_columns(self, cost: ArrayLike, upper: np.ndarray) -> Counts:
        """Add a variable from 0 to each `upper`, and return their numbers."""
        first = len(self.cost)
        self.cost = np.append(self.cost, np.broadcast_to(cost, upper.shape))
        self.lower = np.append(self.lower, np.zeros(len(upper)))
        self.upper = np.append(self.upper, upper)
        return np.arange(first, len(self.cost))

    def add_rows(self, limit: np.ndarray, *terms: Term) -> None:
        """Add a row for each `limit`, leaving out those that the bounds alone keep."""
        row, column, coefficient = (
            np.concatenate(pieces)
            for pieces in zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
        )
        extreme = np.where(coefficient > 0, self.upper[column], self.lower[column])
        can_bind = np.bincount(row, coefficient * extreme, len(limit)) > limit
        keep = can_bind[row] & (coefficient != 0)
        number = len(self.limit) + np.cumsum(can_bind) - 1
        self.limit = np.append(self.limit, limit[can_bind])
        self.row = np.append(self.row, number[row[keep]])
        self.column = np.append(self.column, column[keep])
        self.coefficient = np.append(self.coefficient, coefficient[keep])


@dataclass(frozen=True)
class Request:
    """A program, and how hard CBC should work on it."""

    program: Program
    integer: Counts
    """The columns that must be whole."""
    allowed_gap: float = 0.0
    max_nodes: int = 1_000_000_000
    start: Amounts | None = None
    """Values of the `integer` columns in a known solution."""
    dive: Counts | None = None
    """A group for each of the `integer` columns. It asks for a quick answer with no proof, in
    which the groups are rounded down in rising order."""


@dataclass(frozen=True)
class Answer:
    values: Amounts | None
    """By column: the best solution found, if any."""
    lower_bound: float
    """Proven, so minus infinity unless CBC finished."""
