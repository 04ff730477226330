"""The relaxation's prices for openings, room and fleets, and how they answer to a pass."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crossfill.planner.arrays import Amounts
from crossfill.planner.bound.clearing import Springs, clear
from crossfill.planner.bound.gating import Gating, Limits
from crossfill.planner.bound.supply import Supply

FIRST_STEP, LARGEST_STEP = 0.1, 2.0
"""What one truck too few adds to a price, as a share of the price and a truck's cost."""
LIMIT_STEP = 0.3
OPENING_STIFFNESS = 4
"""How many times faster than room an opening's price moves."""
SWEEPS = 40


@dataclass(frozen=True)
class Prices:
    """Where a relaxation stands, small enough to keep for each branch."""

    lean: Amounts
    row: Amounts
    """By row of the supply."""
    change: Amounts
    """By row of opening or room: what the last pass added to its price."""
    gate_step: Amounts
    traffic: Amounts
    """By gate: the trucks that it has needed of late, and at least one. Zero before any pass."""
    trucks: Amounts
    """By column."""
    memory: Amounts
    """The filling's."""
    priced_stock: NDArray[np.uint32]
    """The places in `Network.stock` that have a price."""
    stock: NDArray[np.float32]
    stock_step: NDArray[np.float32]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in vars(self).values())


def first_prices(gating: Gating) -> Prices:
    supply, row = gating.supply, np.zeros(gating.supply.rows)
    row[: supply.gates] = gating.first_rent
    return Prices(
        lean=np.full(supply.gates, 0.5),
        row=row,
        change=np.zeros(supply.needs),
        gate_step=np.full(supply.gates, FIRST_STEP),
        traffic=np.zeros(supply.gates),
        trucks=np.zeros(len(supply.columns.cost)),
        memory=np.zeros(0),
        priced_stock=np.zeros(0, np.uint32),
        stock=np.zeros(0, np.float32),
        stock_step=np.zeros(0, np.float32),
    )


def fleet_prices(supply: Supply, row_price: Amounts) -> Amounts:
    """By DC: the price of its cheapest kind of truck."""
    problem = supply.problem
    price = row_price[supply.needs :][: len(supply.fleet)]
    by_kind = price[problem.dcs :].reshape(problem.dcs, -1)
    dearest = by_kind.max(axis=1, keepdims=True)
    return price[: problem.dcs] + np.where(problem.kind_fleet > 0, by_kind, dearest).min(axis=1)


def dearness(supply: Supply, prices: Prices) -> Amounts:
    """By count: the size of its prices, which a scarce fleet raises."""
    price = fleet_prices(supply, prices.row)
    price = np.where(supply.problem.fleet > 0, price, price.max())
    return supply.scale * (1 + price[supply.place].min(axis=1) / supply.scale.max())


def _adapted(step: Amounts, agreement: Amounts, pace: float) -> Amounts:
    """A step grows while its price keeps moving one way, and shrinks when it turns."""
    factor = np.where(agreement > 0, 1.2, np.where(agreement < 0, 0.5, 1.0))
    return (step * factor).clip(0.05 * pace, LARGEST_STEP)


def reprice(gating: Gating, prices: Prices, needs: Amounts, limits: Limits, pace: float) -> Prices:
    """Shift each truck's cost toward whichever of the `needs` it meets calls for most trucks."""
    supply, gates, gate = gating.supply, gating.supply.gates, gating.supply.gate_of_need
    size = dearness(supply, prices)
    size[:gates] += np.bincount(gate[gates:], prices.row[gates : supply.needs], gates)
    fleets = gating.network.money_scale + prices.row[supply.needs :][: len(supply.fleet)]
    by_limit = LIMIT_STEP * np.concatenate([fleets, size, size])
    needed = np.ones(gates)
    np.maximum.at(needed, gate, needs)
    traffic = np.where(prices.traffic > 0, prices.traffic, needed)
    by_gate = prices.gate_step * size[:gates] / traffic
    stiffness = np.concatenate([OPENING_STIFFNESS * by_gate, by_gate[gate[gates:]], by_limit])
    shortfall = np.concatenate([needs, supply.limits(*limits)], dtype=float)
    springs = Springs(prices.row + stiffness * shortfall, stiffness, shortfall, supply.needs)
    trucks = prices.trucks.copy()
    clear(supply.columns, springs, gating.ceilings(limits), trucks, SWEEPS)
    row = np.maximum(springs.pressure, 0)
    change = (row - prices.row)[: supply.needs]
    change[np.abs(change) < 1e-4 * stiffness[: supply.needs]] = 0
    step = _adapted(prices.gate_step, np.bincount(gate, change * prices.change).astype(float), pace)
    traffic = 0.8 * traffic + 0.2 * needed
    return replace(prices, row=row, change=change, gate_step=step, traffic=traffic, trucks=trucks)
