"""A Lagrangian relaxation in which each shortage is filled alone.

Stock, truck room and fleets are priced instead of shared. One pass over the shortages gives a
cut: a function of the truck counts that no plan's cost is below. A mean of cuts is a cut too, so
its least value is a proven bound. How the prices move only decides how good the cuts are.
"""

from dataclasses import replace

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.gating import Cut, Gating, Limits
from crossfill.planner.bound.repricing import Prices, dearness, reprice
from crossfill.planner.bound.steering import Steering, new_ledger

ROUNDING = 1e-11
"""The share of a cut's constant that is given up to cover rounding errors."""


class Relaxation:
    """Passes over the shortages, with each count of trucks within its limits."""

    def __init__(self, gating: Gating, prices: Prices, limits: Limits) -> None:
        self.gating, self.limits = gating, limits
        self.passes = 0
        network, supply = gating.network, gating.supply
        self._ledger = new_ledger(
            network, supply.gates, (supply.needs - supply.gates) // network.measures
        )
        self._pass = gating.new_pass(self._ledger)
        self._prices = replace(prices, lean=prices.lean.copy())
        self._stock_price, self._stock_step = np.zeros((2, *network.stock.shape), np.float32)
        self._stock_price.ravel()[prices.priced_stock] = prices.stock
        self._stock_step.ravel()[prices.priced_stock] = prices.stock_step
        self._sums = [np.zeros(1 + supply.gates + supply.rows + len(prices.trucks))]

    def advance(self, pace: float, stop: Flags) -> None:
        """Make one pass. A low `pace` moves the prices less, for a finer result."""
        supply, prices, ledger = self.gating.supply, self._prices, self._ledger
        gates = supply.gates
        steering = Steering(
            lean=prices.lean,
            least=np.minimum(self.limits.fewest[:gates], 1.0),
            most=np.minimum(self.limits.most[:gates], 1.0),
            rent=prices.row[:gates],
            step=0.2 * pace**0.5 / dearness(supply, prices)[:gates],
            mean_opening=np.zeros(gates),
            gain=np.zeros(gates),
            stock_price=self._stock_price,
            stock_step=self._stock_step,
            finest=0.4 * pace,
        )
        ledger.room_price.ravel()[:] = prices.row[gates : supply.needs]
        ledger.load[:] = 0
        constant = self._pass(steering, stop)
        if constant == -np.inf:
            return
        needs = np.concatenate([steering.mean_opening, ledger.load.ravel()])
        self._prices = reprice(self.gating, prices, needs, self.limits, pace)
        constant += self.gating.network.baseline_cost - ROUNDING * abs(constant)
        figures = np.concatenate([[constant], steering.gain, prices.row, self._prices.trucks])
        self._sums.append(self._sums[-1] + figures)
        self.passes += 1

    def _mean(self, first_pass: int) -> list[Amounts]:
        """Since that pass: the constant, gains, the rows' prices and the columns' trucks."""
        supply = self.gating.supply
        mean = (self._sums[-1] - self._sums[first_pass]) / (self.passes - first_pass)
        return np.split(mean, np.cumsum([1, supply.gates, supply.rows]))

    def best_cut(self) -> Cut:
        """The best of a few means that end at the last pass."""
        first_passes = {int(self.passes * share) for share in (0, 0.2, 0.35, 0.5, 0.7, 0.9)}
        cuts = [
            self.gating.cut(float(constant[0]), gain, price, self.limits)
            for constant, gain, price, _ in map(self._mean, sorted(first_passes))
        ]
        return max(cuts, key=lambda cut: cut.bound(self.limits))

    def trucks(self) -> Amounts:
        """By column: the trucks, not whole, that the later passes called for."""
        return self._mean(self.passes // 2)[3]

    def prices(self) -> Prices:
        priced = np.flatnonzero(self._stock_price)
        return replace(
            self._prices,
            priced_stock=priced.astype(np.uint32),
            stock=self._stock_price.flat[priced],
            stock_step=self._stock_step.flat[priced],
        )
