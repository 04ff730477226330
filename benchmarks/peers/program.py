"""A mixed-integer program in a form that any solver can be handed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse


@dataclass(frozen=True)
class Program:
    """Minimise cost · x + offset, where matrix · x ≤ limit and 0 ≤ x ≤ upper."""

    cost: np.ndarray
    upper: np.ndarray
    whole: np.ndarray
    matrix: sparse.csr_array
    limit: np.ndarray
    offset: float

    def restricted(self, free: np.ndarray, whole: np.ndarray, values: np.ndarray) -> "Program":
        """The program over the `free` columns, some of them `whole`, with the rest at `values`."""
        held = np.where(free, 0, values)
        matrix = self.matrix[:, free]
        rows = np.diff(matrix.indptr) > 0
        return Program(
            self.cost[free],
            self.upper[free],
            whole[free],
            matrix[rows],
            (self.limit - self.matrix @ held)[rows],
            self.offset + self.cost @ held,
        )


class Builder:
    """Collects a program a block of columns or rows at a time."""

    def __init__(self) -> None:
        self.offset = 0.0
        self._columns: list[tuple[np.ndarray, ...]] = []
        self._limits: list[np.ndarray] = []
        self._entries: list[tuple[np.ndarray, ...]] = []

    def columns(self, cost: ArrayLike, upper: ArrayLike, *, whole: bool) -> np.ndarray:
        """Add columns, and return their numbers."""
        first = sum(len(block[0]) for block in self._columns)
        self._columns.append(np.broadcast_arrays(cost, upper, whole))
        return first + np.arange(len(self._columns[-1][0]))

    def rows(self, limit: np.ndarray, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]) -> None:
        """Add a row for each limit. A term is (row within this block, column, coefficient)."""
        first = sum(map(len, self._limits))
        self._limits.append(limit)
        for term in terms:
            row, column, coefficient = np.broadcast_arrays(*term)
            self._entries.append((first + row.astype(int), column.astype(int), coefficient))

    def finish(self) -> Program:
        """The program, less the rows that are empty or have no limit."""
        cost, upper, whole = map(np.concatenate, zip(*self._columns, strict=True))
        row, column, coefficient = map(np.concatenate, zip(*self._entries, strict=True))
        limit = np.concatenate(self._limits).astype(float)
        matrix = sparse.csr_array((coefficient, (row, column)), (len(limit), len(cost)), float)
        matrix.eliminate_zeros()
        kept = (np.diff(matrix.indptr) > 0) & np.isfinite(limit)
        return Program(cost, upper.astype(float), whole, matrix[kept], limit[kept], self.offset)
