"""The relaxation's prices for trucks, room and fleets, and how they answer to a pass."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crossfill.planner.network import Network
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
    fleet_step: Amounts
    """Its sign is that of the last change."""
    first_end_share: Amounts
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
        fleet_step=np.full(dcs, FIRST_STEP),
        first_end_share=np.full(lanes, 0.5),
        priced_stock=np.zeros(0, np.uint32),
        stock=np.zeros(0, np.float32),
        stock_step=np.zeros(0, np.float32),
    )


def lane_scale(network: Network) -> Amounts:
    return np.maximum(network.truck_cost, 0.5 * network.money_scale)


def _adapted(step: Amounts, agreement: Amounts, pace: float) -> Amounts:
    """A step grows while its price keeps moving one way, and shrinks when it turns."""
    factor = np.where(agreement > 0, 1.15, np.where(agreement < 0, 0.5, 1.0))
    return (step * factor).clip(0.05 * pace, LARGEST_STEP)


def reprice_lanes(
    network: Network, prices: Prices, needs: Amounts, fewest: Counts, most: Counts, pace: float
) -> tuple[Prices, Amounts]:
    """Shift each truck's cost toward whichever of the lane's five `needs` calls for most trucks.

    Also returns the trucks at which the shifted prices add up to that cost.
    """
    stiffness = prices.lane_step * (lane_scale(network) + prices.lane[:, 1:].sum(axis=1))
    pressure = prices.lane + stiffness[:, None] * needs
    cost = network.truck_cost + prices.fleet[network.origin].reshape(-1, 2).min(axis=1)
    levels = (np.sort(pressure)[:, ::-1].cumsum(axis=1) - cost[:, None]) / np.arange(1, 6)
    trucks = (levels.max(axis=1) / stiffness).clip(fewest, most)
    lane = np.maximum(0, pressure - (stiffness * trucks)[:, None])
    change = (lane - prices.lane).round(9)
    step = _adapted(prices.lane_step, (change * prices.lane_change).sum(axis=1), pace)
    return replace(prices, lane=lane, lane_change=change, lane_step=step), trucks


def reprice_fleets(network: Network, prices: Prices, trucks: Amounts, pace: float) -> Prices:
    """Shift trucks to the end with the cheaper fleet, and raise the price of overdrawn fleets."""
    if network.fleet.min() > trucks.sum() and not prices.fleet.any():
        return prices
    first, second = prices.fleet[network.origin].reshape(-1, 2).T
    shift = (second - first) / (network.money_scale + 0.2 * np.maximum(first, second))
    share = (prices.first_end_share + shift).clip(0, 1)
    ahead = (share + 2 * shift).clip(0, 1)
    sent = np.bincount(network.origin, np.column_stack([ahead * trucks, (1 - ahead) * trucks]).flat)
    excess = (sent - network.fleet).clip(-1, 1) * ((sent > network.fleet) | (prices.fleet > 0))
    step = _adapted(np.abs(prices.fleet_step), prices.fleet_step * excess, pace)
    fleet = np.maximum(0, prices.fleet + step * (network.money_scale + prices.fleet) * excess)
    return replace(prices, fleet=fleet, fleet_step=np.copysign(step, excess), first_end_share=share)
