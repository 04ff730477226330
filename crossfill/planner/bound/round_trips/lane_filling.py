"""One branch's passes over the lanes, and the cuts that they give."""

from collections.abc import Callable

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.gating import Limits
from crossfill.planner.bound.round_trips.lane_cut import LaneCut
from crossfill.planner.bound.round_trips.lane_flow import new_filler
from crossfill.planner.bound.round_trips.lane_pass import pass_over_lanes
from crossfill.planner.bound.round_trips.star_prices import (
    add_extras,
    collect_overcounts,
    fit_surcharges,
)
from crossfill.planner.bound.round_trips.stars import MOST_LANES, new_stars
from crossfill.planner.bound.steering import Ledger, Steering
from crossfill.planner.kernel_input import Network

AFTER_A_PASS, ROUGHLY, FINELY = np.full(6, 0.008), np.full(2, 0.01), np.geomspace(0.02, 0.001, 50)
"""The temperatures at which surcharges are fitted, as shares of the money scale."""
DAMPING = 0.3
SUREST = 0.98
"""A lane that is not decided counts as no surer than this to be open, or to be shut."""

LinearCut = Callable[[float, Amounts, Amounts, Limits], LaneCut]


class LaneFilling:
    def __init__(
        self, network: Network, ledger: Ledger, limits: Limits, memory: Amounts, linear: LinearCut
    ) -> None:
        lanes = len(network.truck_cost)
        self._network, self._limits, self._linear_cut = network, limits, linear
        self._forced, may_open = limits.fewest[:lanes], limits.most[:lanes] > 0
        self._is_decided = ~may_open | (self._forced > 0)
        self._stars = new_stars(network, may_open)
        self._filler = new_filler(network, ledger, self._stars)
        self._overcount = np.zeros(len(self._stars.terms))
        self._scratch = np.zeros(1 << MOST_LANES), np.zeros(1 << MOST_LANES, np.int64)
        self.memory = np.zeros(2 * lanes)
        """By leg: its surcharge at the DC that it reaches."""
        if len(memory):
            self.memory[self._stars.legs] = memory[self._stars.legs]

    def run(self, steering: Steering, share: float, stop: Flags) -> tuple[float, Amounts]:
        """The further figures are the surcharges, then the stars' overcounts."""
        surcharge, fitted = self.memory, self.memory.copy()
        rent = steering.rent + surcharge.reshape(-1, 2).sum(axis=1)
        constant = pass_over_lanes(self._network, self._filler, steering._replace(rent=rent), stop)
        collect_overcounts(self._stars, self._forced, self._overcount)
        opening = (steering.mean_opening / share).clip(1 - SUREST, SUREST)
        odds = np.log(opening / (1 - opening))
        self._fit(self._overcount / share, fitted, odds, False, AFTER_A_PASS)
        self.memory = surcharge + DAMPING * (fitted - surcharge)
        finite = self._overcount.clip(None, 1e6 * self._network.money_scale)
        return constant, np.concatenate([surcharge, finite])

    def _fit(
        self, overcount: Amounts, surcharge: Amounts, pull: Amounts, answers: bool, heat: Amounts
    ) -> float:
        pull, heat = np.where(self._is_decided, np.nan, pull), heat * self._network.money_scale
        weight, likely = self._scratch
        return fit_surcharges(
            self._stars, overcount, surcharge, pull, answers, heat, weight, likely
        )

    def cut(
        self, constant: float, gain: Amounts, price: Amounts, figures: Amounts, finely: bool
    ) -> LaneCut:
        """The linear cut, lifted by the stars' overcounts if that proves more."""
        cut = self._linear_cut(constant, gain, price, self._limits)
        surcharge, overcount = figures[: len(self.memory)].copy(), figures[len(self.memory) :]
        earned = -cut.cost_if_open(self._limits)
        excess = self._fit(overcount, surcharge, earned, True, FINELY if finely else ROUGHLY)
        gain = gain - surcharge.reshape(-1, 2).sum(axis=1)
        lifted = LaneCut(cut.constant + excess, cut.per_truck, gain, np.zeros_like(cut.extra))
        if finely:
            add_extras(self._stars, overcount, surcharge, self._scratch[0], lifted.extra)
        return max(cut, lifted, key=lambda each: each.bound(self._limits))
