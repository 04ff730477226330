"""Moves the prices of what trucks supply, until no truck earns more than it costs.

A row asks that supply · trucks ≥ need, and its price answers to the shortfall like a spring. The
trucks that balance all springs are found one column at a time, which is Hildreth's method.
"""

from typing import NamedTuple

from crossfill.compiling import by_reference, inlined, kernel
from crossfill.planner.arrays import Amounts, Counts

SETTLED = 1e-4
"""A change in trucks that counts as none."""


@by_reference
class Columns(NamedTuple):
    """A sparse matrix: what one truck of each column adds to each row."""

    start: Counts
    row: Counts
    amount: Amounts
    cost: Amounts


@by_reference
class Springs(NamedTuple):
    """By row."""

    pressure: Amounts
    """The price where it is positive: the last price, plus stiffness times the shortfall."""
    stiffness: Amounts
    shortfall: Amounts
    first_limit: int
    """The rows from here on are hard limits, whose prices move until they are kept."""


@inlined
def _best_change(columns: Columns, springs: Springs, column: int, trucks: float) -> float:
    """Newton's step, shortened for the rows that would gain a price on the way."""
    first, last = columns.start[column], columns.start[column + 1]
    profit, curvature = -columns.cost[column], 0.0
    for place in range(first, last):
        row, amount = columns.row[place], columns.amount[place]
        if springs.pressure[row] > 0:
            profit += amount * springs.pressure[row]
            curvature += amount * amount * springs.stiffness[row]
    if profit == 0 or (profit < 0 and trucks == 0):
        return 0.0
    change = max(profit / curvature, -trucks)
    for place in range(first, last):
        row, amount = columns.row[place], columns.amount[place]
        if 0 >= springs.pressure[row] > amount * springs.stiffness[row] * change:
            curvature += amount * amount * springs.stiffness[row]
    return max(profit / curvature, -trucks)


@inlined
def _add(columns: Columns, springs: Springs, column: int, trucks: float) -> None:
    for place in range(columns.start[column], columns.start[column + 1]):
        row, amount = columns.row[place], trucks * columns.amount[place]
        springs.shortfall[row] -= amount
        springs.pressure[row] -= amount * springs.stiffness[row]


@kernel
def clear(columns: Columns, springs: Springs, most: Amounts, trucks: Amounts, sweeps: int) -> None:
    """Update `trucks` and the springs, which come in as they would be with no trucks."""
    for column in range(len(trucks)):
        trucks[column] = min(trucks[column], most[column])
        if trucks[column] > 0:
            _add(columns, springs, column, trucks[column])
    for sweep in range(sweeps):
        largest = 0.0
        for column in range(len(trucks)):
            if most[column] > 0 and (trucks[column] > 0 or sweep % 4 == 0):
                change = _best_change(columns, springs, column, trucks[column])
                change = min(change, most[column] - trucks[column])
                if change != 0:
                    trucks[column] += change
                    _add(columns, springs, column, change)
                    largest = max(largest, abs(change))
        if sweep == sweeps - 1:
            break
        for row in range(springs.first_limit, len(springs.pressure)):
            price, shortfall = max(0.0, springs.pressure[row]), springs.shortfall[row]
            springs.pressure[row] = price + springs.stiffness[row] * shortfall
            largest = max(largest, abs(shortfall) if price > 0 else shortfall)
        if largest < SETTLED and sweep % 4 == 0:
            break
