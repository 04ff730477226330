"""The relaxation's prices for trucks, room and fleets, and how they answer to a pass."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crossfill.planner.bound.fleet_prices import Demand, clear_fleets
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Amounts, Counts

FIRST_STEP, LARGEST_STEP = 0.1, 2.0
"""What one truck too few adds to a price, as a share of the price and a truck's cost."""


@dataclass(frozen=True)
class Prices:
    """Where a relaxation stands, small enough to keep for each branch."""

    lean: Amounts
    lane: Amounts
    """By lane: a truck's cost, split into the rent for opening the lane, the price of volume and
    of weight one way, and those of the way back."""
    lane_change: Amounts
    lane_step: Amounts
    fleet: Amounts
    first_end_share: Amounts
    """By lane: the share of its trucks that its first end sends."""
    priced_stock: NDArray[np.uint32]
    """The places in `Network.stock` that have a price."""
    stock: NDArray[np.float32]
    stock_step: NDArray[np.float32]


def first_prices(network: Network) -> Prices:
    lanes, dcs = len(network.truck_cost), len(network.fleet)
    return Prices(
        lean=np.full(lanes, 0.5),
        lane=np.outer(network.truck_cost, [1, 0, 0, 0, 0]),
        lane_change=np.zeros((lanes, 5)),
        lane_step=np.full(lanes, FIRST_STEP),
        fleet=np.zeros(dcs),
        first_end_share=np.full(lanes, 0.5),
        priced_stock=np.zeros(0, np.uint32),
        stock=np.zeros(0, np.float32),
        stock_step=np.zeros(0, np.float32),
    )


def lane_scale(network: Network) -> Amounts:
    return np.maximum(network.truck_cost, 0.5 * network.money_scale)


def fleet_charge(network: Network, fleet_price: Amounts) -> Amounts:
    """By lane: the price of the cheaper of its two ends' fleets."""
    return fleet_price[network.origin].reshape(-1, 2).min(axis=1)


def dearness(network: Network, prices: Prices) -> Amounts:
    """By lane: the size of its prices, which a scarce fleet raises."""
    return lane_scale(network) + fleet_charge(network, prices.fleet)


def _adapted(step: Amounts, agreement: Amounts, pace: float) -> Amounts:
    """A step grows while its price keeps moving one way, and shrinks when it turns."""
    factor = np.where(agreement > 0, 1.15, np.where(agreement < 0, 0.5, 1.0))
    return (step * factor).clip(0.05 * pace, LARGEST_STEP)


def reprice(
    network: Network, prices: Prices, needs: Amounts, fewest: Counts, most: Counts, pace: float
) -> tuple[Prices, Amounts]:
    """Shift each truck's cost toward whichever of the lane's five `needs` calls for most trucks.

    Also returns the trucks at which the shifted prices add up to that cost, which includes the
    price of its fleet.
    """
    scale = dearness(network, prices)
    stiffness = prices.lane_step * (scale + prices.lane[:, 1:].sum(axis=1))
    pressure = prices.lane + stiffness[:, None] * needs
    demand = Demand(
        worth=np.sort(pressure)[:, ::-1].cumsum(axis=1) - network.truck_cost[:, None],
        stiffness=stiffness,
        fewest=fewest,
        most=most,
        reluctance=scale,
        first_end_share=prices.first_end_share.copy(),
    )
    fleet, trucks = prices.fleet.copy(), np.zeros(len(most))
    clear_fleets(network, demand, fleet, trucks)
    lane = np.maximum(0, pressure - (stiffness * trucks)[:, None])
    change = (lane - prices.lane).round(9)
    step = _adapted(prices.lane_step, (change * prices.lane_change).sum(axis=1), pace)
    moved = replace(prices, lane=lane, lane_change=change, lane_step=step)
    return replace(moved, fleet=fleet, first_end_share=demand.first_end_share), trucks
