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

    def without_fixed(self) -> tuple["Program", Counts]:
        """The same program on only the columns that are free to vary, and their numbers here."""
        is_free = self.lower < self.upper
        fixed, keep = self.lower * ~is_free, is_free[self.column]
        columns = (each[is_free] for each in (self.cost, self.lower, self.upper))
        smaller = Program(self.constant + float(self.cost @ fixed), *columns)
        taken = np.bincount(self.row, self.coefficient * fixed[self.column], len(self.limit))
        number = (np.cumsum(is_free) - 1)[self.column[keep]]
        smaller.add_rows(self.limit - taken, (self.row[keep], number, self.coefficient[keep]))
        return smaller, np.flatnonzero(is_free)

    def priced_at(self, row_price: Amounts) -> tuple[float, Amounts]:
        """The bound that any prices of the rows prove, and each column's reduced cost."""
        price = row_price.clip(0)
        reduced = self.cost + np.bincount(self.column, self.coefficient * price[self.row], len(self.cost))
        least = np.minimum(reduced * self.lower, reduced * self.upper)
        return self.constant + float(least.sum() - price @ self.limit), reduced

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
    cut_sources: tuple[CutSource, ...] = ()
    """With no `integer` columns: where to look for rows that raise the bound."""


@dataclass(frozen=True)
class Answer:
    values: Amounts | None
    """By column: the best solution found, if any."""
    lower_bound: float
    """Proven, so minus infinity unless CBC finished."""
    reduced_cost: Amounts | None = None
    """With no `integer` columns, by column: the least that each step up adds to that bound."""
    cuts: list[Cut] = field(default_factory=list)
