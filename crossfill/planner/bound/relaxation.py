"""A Lagrangian relaxation in which each shortage is filled alone.

Stock, truck room and fleets are priced instead of shared. One pass over the shortages gives a
cut: a function of the truck counts that no plan's cost is below. A mean of cuts is a cut too, so
its least value is a proven bound. How the prices move only decides how good the cuts are.
"""

from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.bound.one_shortage import new_filler
from crossfill.planner.bound.passes import Steering, pass_over_shortages
from crossfill.planner.bound.repricing import Prices, dearness, fleet_charge, reprice
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Amounts, Counts, Flags

ROUNDING = 1e-11
"""The share of a cut's constant that is given up to cover rounding errors."""


@dataclass(frozen=True)
class Cut:
    """cost ≥ constant + Σ (per_truck · trucks − gain), over the lanes that have trucks."""

    constant: float
    per_truck: Amounts
    gain: Amounts

    def by_lane(self, trucks: Counts) -> Amounts:
        return self.per_truck * trucks - self.gain * (trucks > 0)

    def least_by_lane(self, fewest: Counts, most: Counts) -> Amounts:
        corners = (fewest, np.clip(1, fewest, most), most)
        return np.minimum.reduce([self.by_lane(trucks) for trucks in corners])

    def bound(self, fewest: Counts, most: Counts) -> float:
        return self.constant + float(self.least_by_lane(fewest, most).sum())

    def mixed_with(self, other: "Cut", share: float) -> "Cut":
        return Cut(
            self.constant + share * (other.constant - self.constant),
            self.per_truck + share * (other.per_truck - self.per_truck),
            self.gain + share * (other.gain - self.gain),
        )


class Relaxation:
    """Passes over the shortages, with each lane's trucks between `fewest` and `most`."""

    def __init__(self, network: Network, prices: Prices, fewest: Counts, most: Counts) -> None:
        self.network, self.fewest, self.most = network, fewest, most
        self.filler = new_filler(network)
        self.passes = 0
        self._prices = replace(prices, lean=prices.lean.copy())
        self._stock_price, self._stock_step = np.zeros((2, *network.stock.shape), np.float32)
        self._stock_price.flat[prices.priced_stock] = prices.stock
        self._stock_step.flat[prices.priced_stock] = prices.stock_step
        self._sums = [np.zeros(1 + 3 * len(most) + len(network.fleet))]

    def advance(self, pace: float, stop: Flags) -> None:
        """Make one pass. A low `pace` moves the prices less, for a finer result."""
        network, prices, filler = self.network, self._prices, self.filler
        steering = Steering(
            lean=prices.lean,
            least=np.minimum(self.fewest, 1.0),
            most=np.minimum(self.most, 1.0),
            rent=prices.lane[:, 0].copy(),
            step=0.15 * pace**0.3 / dearness(network, prices),
            mean_opening=np.zeros(len(self.most)),
            gain=np.zeros(len(self.most)),
            stock_price=self._stock_price,
            stock_step=self._stock_step,
        )
        filler.room_price[:] = prices.lane[:, 1:].reshape(-1, 2)
        filler.load[:] = 0
        constant = pass_over_shortages(network, filler, steering, 0.4 * pace, stop)
        if constant == -np.inf:
            return
        needs = np.column_stack([steering.mean_opening, filler.load.reshape(-1, 4)])
        self._prices, trucks = reprice(network, prices, needs, self.fewest, self.most, pace)
        room_price = prices.lane[:, 1:].sum(axis=1)
        constant -= network.load_slack * room_price.sum() + ROUNDING * abs(constant)
        figures = np.concatenate([[constant], room_price, steering.gain, trucks, prices.fleet])
        self._sums.append(self._sums[-1] + figures)
        self.passes += 1

    def _mean(self, first_pass: int) -> list[Amounts]:
        """Since that pass: the constant, room prices, gains, trucks and fleet prices."""
        mean = (self._sums[-1] - self._sums[first_pass]) / (self.passes - first_pass)
        lanes = len(self.most)
        return [mean[0], *mean[1 : 1 + 3 * lanes].reshape(3, lanes), mean[1 + 3 * lanes :]]

    def _mean_cut(self, first_pass: int) -> Cut:
        network = self.network
        constant, room_price, gain, _, fleet_price = self._mean(first_pass)
        return Cut(
            float(network.baseline_cost + constant - fleet_price @ network.fleet),
            network.truck_cost + fleet_charge(network, fleet_price) - room_price,
            gain,
        )

    def best_cut(self) -> Cut:
        """The best of a few means that end at the last pass."""
        first_passes = {int(self.passes * share) for share in (0, 0.2, 0.35, 0.5, 0.7, 0.9)}
        cuts = [self._mean_cut(first) for first in sorted(first_passes)]
        return max(cuts, key=lambda cut: cut.bound(self.fewest, self.most))

    def trucks(self) -> Amounts:
        """By lane: the trucks, not whole, that the later passes called for."""
        return self._mean(self.passes // 2)[3]

    def prices(self) -> Prices:
        priced = np.flatnonzero(self._stock_price)
        return replace(
            self._prices,
            priced_stock=priced.astype(np.uint32),
            stock=self._stock_price.flat[priced],
            stock_step=self._stock_step.flat[priced],
        )
