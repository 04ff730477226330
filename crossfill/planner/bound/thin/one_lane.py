"""A Lagrangian relaxation in which each lane decides alone, and trucks have endless room.

Each shortage has a price at each DC. A lane earns the rise in price along it, for all that it
could carry, and opens if that beats its cost. A best plan never ships one SKU both ways on a lane,
so each SKU earns in one direction only. That makes the bound as tight as directed cuts do.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.problem import Problem


@by_reference
class Market(NamedTuple):
    """Prices are by row and DC. A row is a whole shortage or, after those, a SKU's holding."""

    first_of_sku: Counts
    target: Counts
    wanted: Amounts
    full_value: Amounts
    """By shortage: what filling it would save at the rate of its full cases…"""
    last_value: Amounts
    """…and at the rate of its last case."""
    handling: Amounts
    surplus: Amounts
    holding: Amounts
    origin: Counts
    """By leg, for the lanes that are not shut."""
    first_inbound: Counts
    inbound: Counts
    """Each leg and its origin, grouped by destination."""
    lane_cost: Amounts
    is_forced: Flags
    earned: Amounts
    """By lane: what it would earn at the last prices."""
    by_leg: Amounts
    by_dc: Amounts


def market_of(problem: Problem, lanes: Counts, is_forced: Flags) -> Market:
    """With only these lanes, of which some must open."""
    sku, target = np.nonzero(problem.wanted)
    wanted = problem.wanted[sku, target].astype(float)
    remainder = problem.remainder_value[sku, target]
    origin, destination = problem.ends[lanes].ravel(), problem.ends[lanes, ::-1].ravel()
    inbound = np.argsort(destination, kind="stable")
    factor = np.where(problem.most_round_trips[lanes] > 0, problem.cost_factor, np.inf).min(axis=1)
    return Market(
        first_of_sku=np.searchsorted(sku, np.arange(problem.skus + 1)),
        target=target.copy(),
        wanted=wanted,
        full_value=wanted * problem.case_value[sku],
        last_value=wanted * np.where(remainder > 0, remainder, problem.case_value[sku]),
        handling=problem.handling.copy(),
        surplus=np.array(problem.surplus, float, order="C"),
        holding=np.array(problem.holding, float, order="C"),
        origin=origin,
        first_inbound=np.searchsorted(destination[inbound], np.arange(problem.dcs + 1)),
        inbound=np.column_stack([inbound, origin[inbound]]),
        lane_cost=problem.truck_cost[lanes] * factor,
        is_forced=is_forced.copy(),
        earned=np.zeros(len(lanes)),
        by_leg=np.zeros(2 * len(lanes)),
        by_dc=np.zeros((2, problem.dcs)),
    )


@inlined
def _leaving(
    market: Market, price: Amounts, sku: int, shortage: int, dc: int
) -> tuple[float, float]:
    """What the whole shortage would cost as it leaves a DC, and the share of it that can leave."""
    wanted, holding = market.wanted[shortage], market.holding[sku, dc]
    toll = market.handling[sku] + price[len(market.wanted) + sku, dc] / max(holding, 1.0)
    share = min(1.0, holding / wanted) * (dc != market.target[shortage])
    return price[shortage, dc] + toll * wanted, share


@inlined
def _arriving(market: Market, sku: int, shortage: int, dc: int) -> float:
    """The share of the shortage that a DC can use, or pass on."""
    is_target = dc == market.target[shortage]
    return 1.0 if is_target else min(1.0, market.holding[sku, dc] / market.wanted[shortage])


@inlined
def _find_earnings(market: Market, price: Amounts) -> None:
    by_leg, inbound, cost, share = market.by_leg, market.inbound, market.by_dc[0], market.by_dc[1]
    market.earned[:] = 0.0
    for sku in range(len(market.handling)):
        for shortage in range(market.first_of_sku[sku], market.first_of_sku[sku + 1]):
            for dc in range(len(cost)):
                cost[dc], share[dc] = _leaving(market, price, sku, shortage, dc)
            for dc in range(len(cost)):
                here, most = price[shortage, dc], _arriving(market, sku, shortage, dc)
                if here > 0 and most > 0:
                    for place in range(market.first_inbound[dc], market.first_inbound[dc + 1]):
                        leg, origin = np.uint64(inbound[place, 0]), np.uint64(inbound[place, 1])
                        by_leg[leg] += max(0.0, here - cost[origin]) * min(most, share[origin])
        for lane in range(len(market.earned)):
            market.earned[lane] += max(by_leg[2 * lane], by_leg[2 * lane + 1])
            by_leg[2 * lane] = by_leg[2 * lane + 1] = 0.0


@inlined
def _ship(market: Market, price: Amounts, lack: Amounts, sku: int, leg: int, scale: float) -> float:
    """What a SKU earns on a leg. Its flows, times `scale`, are posted to `lack`."""
    origin, destination, earned = market.origin[leg], market.origin[leg ^ 1], 0.0
    for shortage in range(market.first_of_sku[sku], market.first_of_sku[sku + 1]):
        if price[shortage, destination] > price[shortage, origin]:
            cost, share = _leaving(market, price, sku, shortage, origin)
            share = min(share, _arriving(market, sku, shortage, destination))
            if price[shortage, destination] > cost and share:
                earned += (price[shortage, destination] - cost) * share
                lack[shortage, origin] += scale * share
                lack[shortage, destination] -= scale * share
                cases = scale * share * market.wanted[shortage]
                lack[len(market.wanted) + sku, origin] += cases / market.holding[sku, origin]
    return earned


@inlined
def _sell_surplus(market: Market, price: Amounts, lack: Amounts, sku: int, dc: int) -> float:
    """To the shortages that pay most for a case. Returns the takings."""
    left, takings = market.surplus[sku, dc], 0.0
    first, last = market.first_of_sku[sku], market.first_of_sku[sku + 1]
    while left > 0:
        best, most = -1, 0.0
        for shortage in range(first, last):
            if price[shortage, dc] > most * market.wanted[shortage] and not lack[shortage, dc]:
                best, most = shortage, price[shortage, dc] / market.wanted[shortage]
        if best < 0:
            break
        cases = min(left, market.wanted[best])
        lack[best, dc], takings = -cases / market.wanted[best], takings + cases * most
        left -= cases
    return takings


@inlined
def relax(market: Market, price: Amounts, lack: Amounts) -> float:
    """The least that a plan can add to the baseline, going by these prices.

    `lack` becomes the slope by each price: what is asked for there, less what is offered.
    """
    shortages, total = len(market.wanted), 0.0
    lack[:] = 0.0
    for sku in range(len(market.handling)):
        for dc in range(price.shape[1]):
            total -= _sell_surplus(market, price, lack, sku, dc) + price[shortages + sku, dc]
            lack[shortages + sku, dc] = -1.0
    for shortage in range(shortages):
        dc, last_share = market.target[shortage], 1 / market.wanted[shortage]
        for value, share in (
            (market.full_value[shortage], 1 - last_share),
            (market.last_value[shortage], last_share),
        ):
            if price[shortage, dc] < value:
                total -= (value - price[shortage, dc]) * share
                lack[shortage, dc] += share
    _find_earnings(market, price)
    for lane in range(len(market.earned)):
        if market.is_forced[lane] or market.earned[lane] > market.lane_cost[lane]:
            total += market.lane_cost[lane] - market.earned[lane]
            for sku in range(len(market.handling)):
                there = _ship(market, price, lack, sku, 2 * lane, 0.0)
                back = _ship(market, price, lack, sku, 2 * lane + 1, 0.0)
                if there or back:
                    _ship(market, price, lack, sku, 2 * lane + (back > there), 1.0)
    return total
