"""A Lagrangian relaxation in which each shortage is filled alone.

Stock, truck room and fleets are priced instead of shared. One pass over the shortages gives a
cut: a function of the truck counts that no plan's cost is below. A mean of cuts is a cut too, so
its least value is a proven bound. How the prices move only decides how good the cuts are.
"""

import itertools
from dataclasses import replace

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.gating import Cut, Gating, Limits
from crossfill.planner.bound.repricing import Prices, dearness, reprice
from crossfill.planner.bound.steering import Steering, new_ledger

ROUNDING = 1e-11
"""The share of a cut's constant that is given up to cover rounding errors."""
SHORTAGES_PER_GATE = 30
"""In a sample that is large enough to reprice by."""


def samples_of(gating: Gating) -> int:
    """Into how many fair samples the shortages divide, each with enough for every gate."""
    network = gating.network
    samples = len(network.shortage_dc) // (SHORTAGES_PER_GATE * max(20, gating.supply.gates))
    return int(np.clip(samples, 1, len(network.block_start) - 1))


class Relaxation:
    """Passes over the shortages, with each count of trucks within its limits."""

    def __init__(self, gating: Gating, prices: Prices, limits: Limits) -> None:
        self.gating, self.limits = gating, limits
        self.passes = 0
        network, supply = gating.network, gating.supply
        self._ledger = new_ledger(
            network, supply.gates, (supply.needs - supply.gates) // network.measures
        )
        self._filling = gating.new_filling(self._ledger, limits, prices.memory)
        self._prices = replace(prices, lean=prices.lean.copy())
        self._stock_price, self._stock_step = np.zeros((2, *network.stock.shape), np.float32)
        self._stock_price.ravel()[prices.priced_stock] = prices.stock
        self._stock_step.ravel()[prices.priced_stock] = prices.stock_step
        self._sums = [np.zeros(1)]

    def advance(self, pace: float, stop: Flags) -> None:
        """Make one pass. A low `pace` moves the prices less, for a finer result."""
        figures = self._fill(0, len(self.gating.network.handling), pace, stop)
        if not stop[0]:
            self._sums.append(self._sums[-1] + figures)
            self.passes += 1

    def rehearse(self, pace: float, stop: Flags) -> None:
        """Make a pass that reprices after each sample. It finds prices sooner, but no cut."""
        network, rows = self.gating.network, []
        edges = np.linspace(0, len(network.handling), samples_of(self.gating) + 1).astype(int)
        for first_sku, last_sku in itertools.pairwise(edges.tolist()):
            self._fill(first_sku, last_sku, pace, stop)
            rows.append(self._prices.row)
        self._prices = replace(self._prices, row=np.mean(rows[len(rows) // 2 :], axis=0))

    def _fill(self, first_sku: int, last_sku: int, pace: float, stop: Flags) -> Amounts:
        """Fill these SKUs' shortages and reprice. Returns the figures that `_mean` takes apart."""
        network, supply = self.gating.network, self.gating.supply
        prices, ledger, gates = self._prices, self._ledger, supply.gates
        start = network.shortage_start
        share = max(1, start[last_sku] - start[first_sku]) / max(1, start[-1])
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
            first_sku=first_sku,
            last_sku=last_sku,
            finest=0.4 * pace,
        )
        ledger.room_price.ravel()[:] = prices.row[gates : supply.needs]
        ledger.load[:] = 0
        constant, own = self._filling.run(steering, share, stop)
        needs = np.concatenate([steering.mean_opening, ledger.load.ravel()]) / share
        self._prices = reprice(self.gating, prices, needs, self.limits, pace)
        constant += network.baseline_cost - ROUNDING * abs(constant)
        return np.concatenate([[constant], steering.gain, prices.row, self._prices.trucks, own])

    def _mean(self, first_pass: int) -> list[Amounts]:
        """Since that pass: the constant, gains, rows' prices, trucks, and the filling's own."""
        supply = self.gating.supply
        mean = (self._sums[-1] - self._sums[first_pass]) / (self.passes - first_pass)
        return np.split(mean, np.cumsum([1, supply.gates, supply.rows, len(supply.columns.cost)]))

    def _cut(self, first_pass: int, finely: bool) -> Cut:
        constant, gain, price, _, own = self._mean(first_pass)
        return self._filling.cut(float(constant[0]), gain, price, own, finely)

    def best_cut(self, finely: bool = True) -> Cut:
        """The best of a few means that end at the last pass."""
        firsts = sorted({int(self.passes * share) for share in (0, 0.2, 0.35, 0.5, 0.7)})
        best = max(firsts, key=lambda first: self._cut(first, False).bound(self.limits))
        return self._cut(best, finely)

    def trucks(self) -> Amounts:
        """By column: the trucks, not whole, that the later passes called for."""
        return self._mean(self.passes // 2)[3]

    def prices(self) -> Prices:
        priced = np.flatnonzero(self._stock_price)
        return replace(
            self._prices,
            memory=self._filling.memory,
            priced_stock=priced.astype(np.uint32),
            stock=self._stock_price.flat[priced],
            stock_step=self._stock_step.flat[priced],
        )
