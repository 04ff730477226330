"""A mixed-integer program as plain arrays, which can be sent to another process."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from crossfill.planner.arrays import Amounts, Counts

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and coefficients, broadcast against each other."""


class Cut(NamedTuple):
    """A row that every plan keeps, but that a fractional solution may break."""

    column: Counts
    coefficient: Amounts
    limit: float


class CutSource(Protocol):
    def violated_by(self, values: Amounts) -> list[Cut]: ...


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

    def add_sums(self, sums: Counts, term: Term) -> None:
        """Make each of these columns equal to its row of the term."""
        row, column, coefficient = np.broadcast_arrays(*term)
        for sign in (1.0, -1.0):
            own = (np.arange(len(sums)), sums, -sign)
            self.add_rows(np.zeros(len(sums)), own, (row, column, sign * coefficient))

    def with_cuts(self, cuts: list[Cut]) -> "Program":
        rows = np.repeat(len(self.limit) + np.arange(len(cuts)), [len(cut.column) for cut in cuts])
        return replace(
            self,
            limit=np.append(self.limit, [cut.limit for cut in cuts]),
            row=np.append(self.row, rows),
            column=np.concatenate([self.column, *(cut.column for cut in cuts)]),
            coefficient=np.concatenate([self.coefficient, *(cut.coefficient for cut in cuts)]),
        )

    def bound_at(self, row_price: Amounts) -> float:
        """What any prices of the rows prove: each column takes its cheaper end."""
        price = row_price.clip(0)
        charged = np.bincount(self.column, self.coefficient * price[self.row], len(self.cost))
        least = np.minimum((self.cost + charged) * self.lower, (self.cost + charged) * self.upper)
        return self.constant + float(least.sum() - price @ self.limit)

    def scaled(self, money: float) -> "Program":
        """With costs in units of `money`, and each row's largest coefficient 1.

        CBC's tolerances are absolute. The last bits are rounded off, since they depend on the
        site's units, and would break ties differently.
        """
        largest = np.zeros(len(self.limit))
        np.maximum.at(largest, self.row, np.abs(self.coefficient))
        largest[largest == 0] = 1
        return replace(
            self,
            constant=self.constant / money,
            cost=_rounded(self.cost / money),
            upper=_rounded(self.upper),
            limit=_rounded(self.limit / largest),
            coefficient=_rounded(self.coefficient / largest[self.row]),
        )


def _rounded(values: Amounts) -> Amounts:
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.rint(mantissa * 2.0**40), exponent - 40)
