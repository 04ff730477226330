"""The relaxation's prices for openings, room and fleets, and how they answer to a pass."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.bound.clearing import Springs, clear
from crossfill.planner.bound.supply import Supply
from crossfill.planner.kernel_input import Network

FIRST_STEP, LARGEST_STEP = 0.1, 2.0
"""What one truck too few adds to a price, as a share of the price and a truck's cost."""
LIMIT_STEP = 0.3
SWEEPS = 40


@dataclass(frozen=True)
class Prices:
    """Where a relaxation stands, small enough to keep for each branch."""

    lean: Amounts
    row: Amounts
    """By row of the supply."""
    change: Amounts
    """By row of opening or room: what the last pass added to its price."""
    lane_step: Amounts
    trucks: Amounts
    """By column."""
    priced_stock: NDArray[np.uint32]
    """The places in `Network.stock` that have a price."""
    stock: NDArray[np.float32]
    stock_step: NDArray[np.float32]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in vars(self).values())


def first_prices(network: Network, supply: Supply) -> Prices:
    lanes, row = len(network.truck_cost), np.zeros(supply.rows)
    row[:lanes] = network.truck_cost * network.cost_factor.min()
    return Prices(
        lean=np.full(lanes, 0.5),
        row=row,
        change=np.zeros(supply.needs),
        lane_step=np.full(lanes, FIRST_STEP),
        trucks=np.zeros(len(supply.trip)),
        priced_stock=np.zeros(0, np.uint32),
        stock=np.zeros(0, np.float32),
        stock_step=np.zeros(0, np.float32),
    )


def lane_scale(network: Network) -> Amounts:
    return np.maximum(network.truck_cost * network.cost_factor.max(), 0.5 * network.money_scale)


def fleet_prices(supply: Supply, row_price: Amounts) -> Amounts:
    """By DC: the price of its cheapest kind of truck."""
    problem = supply.problem
    price = row_price[supply.needs :][: len(supply.fleet)]
    by_kind = price[problem.dcs :].reshape(problem.dcs, -1)
    dearest = by_kind.max(axis=1, keepdims=True)
    return price[: problem.dcs] + np.where(problem.kind_fleet > 0, by_kind, dearest).min(axis=1)


def dearness(network: Network, supply: Supply, prices: Prices) -> Amounts:
    """By lane: the size of its prices, which a scarce fleet raises."""
    problem, price = supply.problem, fleet_prices(supply, prices.row)
    price = np.where(problem.fleet > 0, price, price.max())
    return lane_scale(network) + price[problem.ends].min(axis=1)


def _adapted(step: Amounts, agreement: Amounts, pace: float) -> Amounts:
    """A step grows while its price keeps moving one way, and shrinks when it turns."""
    factor = np.where(agreement > 0, 1.15, np.where(agreement < 0, 0.5, 1.0))
    return (step * factor).clip(0.05 * pace, LARGEST_STEP)


def reprice(
    network: Network,
    supply: Supply,
    prices: Prices,
    needs: Amounts,
    limits: tuple[Counts, Counts],
    pace: float,
) -> Prices:
    """Shift each truck's cost toward whichever of the `needs` that it meets calls for most trucks.

    `limits` are the fewest and the most of each count.
    """
    (fewest, most), lanes, lane = limits, len(prices.lean), supply.lane_of_need
    scale = dearness(network, supply, prices)
    size = scale + prices.row[lanes : supply.needs].reshape(lanes, -1).sum(axis=1)
    fleet_price = prices.row[supply.needs :][: len(supply.fleet)]
    by_count = LIMIT_STEP * size[supply.lane_of_count]
    by_fleet = LIMIT_STEP * (network.money_scale + fleet_price)
    stiffness = np.concatenate([(prices.lane_step * size)[lane], by_fleet, by_count, by_count])
    shortfall = np.concatenate([needs, -supply.fleet, -most, fewest])
    springs = Springs(prices.row + stiffness * shortfall, stiffness, shortfall, supply.needs)
    trucks, ceiling = prices.trucks.copy(), supply.by_kind(most).ravel()[supply.trip]
    clear(supply.columns, springs, ceiling.astype(float), trucks, SWEEPS)
    row = springs.pressure.clip(0)
    change = (row - prices.row)[: supply.needs]
    change[np.abs(change) < 1e-4 * stiffness[: supply.needs]] = 0
    step = _adapted(prices.lane_step, np.bincount(lane, change * prices.change), pace)
    return replace(prices, row=row, change=change, lane_step=step, trucks=trucks)
