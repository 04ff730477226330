"""A Lagrangian relaxation in which each shortage is filled alone.

Stock, truck room and fleets are priced instead of shared. One pass over the shortages gives a
cut: a function of the truck counts that no plan's cost is below. A mean of cuts is a cut too, so
its least value is a proven bound. How the prices move only decides how good the cuts are.
"""

from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.one_shortage import new_filler
from crossfill.planner.bound.passes import Steering, pass_over_shortages
from crossfill.planner.bound.repricing import Prices, dearness, reprice
from crossfill.planner.bound.supply import Supply
from crossfill.planner.kernel_input import Network

ROUNDING = 1e-11
"""The share of a cut's constant that is given up to cover rounding errors."""


@dataclass(frozen=True)
class Cut:
    """cost ≥ constant + Σ per_truck · trucks − Σ gain, over the lanes that have trucks."""

    supply: Supply
    constant: float
    per_truck: Amounts
    """By lane and kind."""
    gain: Amounts

    def least_by_kind(self, fewest: Counts, most: Counts) -> tuple[Counts, Amounts]:
        """By lane and kind: the trucks that cost least, gains aside, and their cost."""
        by_kind = self.supply.by_kind
        trucks = np.where(self.per_truck < 0, by_kind(most), by_kind(fewest))
        return trucks, self.per_truck * trucks

    def least_by_lane(self, fewest: Counts, most: Counts) -> Amounts:
        trucks, costs = self.least_by_kind(fewest, most)
        first = np.where(self.supply.by_kind(most) > 0, self.per_truck, np.inf).min(axis=1)
        opened = costs.sum(axis=1) + np.where(trucks.any(axis=1), 0, first) - self.gain
        return np.where(fewest[: len(opened)] > 0, opened, opened.clip(None, 0))

    def bound(self, fewest: Counts, most: Counts) -> float:
        return self.constant + float(self.least_by_lane(fewest, most).sum())

    def mixed_with(self, other: "Cut", share: float) -> "Cut":
        return Cut(
            self.supply,
            self.constant + share * (other.constant - self.constant),
            self.per_truck + share * (other.per_truck - self.per_truck),
            self.gain + share * (other.gain - self.gain),
        )


class Relaxation:
    """Passes over the shortages, with each count of trucks between `fewest` and `most`."""

    def __init__(
        self, network: Network, supply: Supply, prices: Prices, fewest: Counts, most: Counts
    ) -> None:
        self.network, self.supply, self.fewest, self.most = network, supply, fewest, most
        self.filler = new_filler(network)
        self.passes = 0
        self._prices = replace(prices, lean=prices.lean.copy())
        self._stock_price, self._stock_step = np.zeros((2, *network.stock.shape), np.float32)
        self._stock_price.flat[prices.priced_stock] = prices.stock
        self._stock_step.flat[prices.priced_stock] = prices.stock_step
        self._sums = [np.zeros(1 + len(prices.lean) + supply.rows + len(supply.trip))]

    def advance(self, pace: float, stop: Flags) -> None:
        """Make one pass. A low `pace` moves the prices less, for a finer result."""
        network, supply, prices, filler = self.network, self.supply, self._prices, self.filler
        lanes = len(prices.lean)
        steering = Steering(
            lean=prices.lean,
            least=np.minimum(self.fewest[:lanes], 1.0),
            most=np.minimum(self.most[:lanes], 1.0),
            rent=prices.row[:lanes],
            step=0.15 * pace**0.3 / dearness(network, supply, prices),
            mean_opening=np.zeros(lanes),
            gain=np.zeros(lanes),
            stock_price=self._stock_price,
            stock_step=self._stock_step,
        )
        filler.room_price.flat = prices.row[lanes : supply.needs]
        filler.load[:] = 0
        constant = pass_over_shortages(network, filler, steering, 0.4 * pace, stop)
        if constant == -np.inf:
            return
        needs = np.concatenate([steering.mean_opening, filler.load.ravel()])
        self._prices = reprice(network, supply, prices, needs, (self.fewest, self.most), pace)
        constant -= ROUNDING * abs(constant)
        figures = np.concatenate([[constant], steering.gain, prices.row, self._prices.trucks])
        self._sums.append(self._sums[-1] + figures)
        self.passes += 1

    def _mean(self, first_pass: int) -> list[Amounts]:
        """Since that pass: the constant, gains, the rows' prices and the columns' trucks."""
        mean = (self._sums[-1] - self._sums[first_pass]) / (self.passes - first_pass)
        return np.split(mean, np.cumsum([1, len(self._prices.lean), self.supply.rows]))

    def _mean_cut(self, first_pass: int) -> Cut:
        """Openings and the counts by kind need no prices, since a cut keeps them exactly."""
        supply, (constant, gain, price, _) = self.supply, self._mean(first_pass)
        price[: len(gain)] = 0
        for by_count in price[-2 * len(self.most) :].reshape(2, -1):
            supply.by_kind(by_count)[:] = 0
        limits = price[supply.needs :] @ np.concatenate([-supply.fleet, -self.most, self.fewest])
        per_truck = np.full(supply.by_kind(self.most).shape, np.inf)
        np.minimum.at(per_truck.ravel(), supply.trip, supply.net_costs(price))
        per_truck[per_truck == np.inf] = 0
        return Cut(supply, self.network.baseline_cost + constant[0] + limits, per_truck, gain)

    def best_cut(self) -> Cut:
        """The best of a few means that end at the last pass."""
        first_passes = {int(self.passes * share) for share in (0, 0.2, 0.35, 0.5, 0.7, 0.9)}
        cuts = [self._mean_cut(first) for first in sorted(first_passes)]
        return max(cuts, key=lambda cut: cut.bound(self.fewest, self.most))

    def trucks(self) -> Amounts:
        """By count: the trucks, not whole, that the later passes called for."""
        return self.supply.counted(self._mean(self.passes // 2)[3])

    def prices(self) -> Prices:
        priced = np.flatnonzero(self._stock_price)
        return replace(
            self._prices,
            priced_stock=priced.astype(np.uint32),
            stock=self._stock_price.flat[priced],
            stock_step=self._stock_step.flat[priced],
        )
