"""Round trips: each lane is a gate, which any truck on it opens both ways.

The counts are each lane's trucks, in a mixed fleet those of each kind, and the trucks at each DC.
"""

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.bound.gating import Limits
from crossfill.planner.bound.round_trips.lane_cut import Figures, LaneCut, by_kind
from crossfill.planner.bound.round_trips.lane_filling import LaneFilling
from crossfill.planner.bound.steering import Ledger
from crossfill.planner.bound.supply import (
    Tally,
    Trucks,
    binding_fleets,
    calls_at_dcs,
    lane_scale,
    senders_needed,
    supply_of,
)
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem
from crossfill.planner.truck_homes import senders


class Lanes:
    work_per_shortage = 100.0

    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem, self.network = problem, network
        lanes, kinds = problem.lanes, problem.kinds
        ends, most = problem.ends, problem.most_round_trips
        wanted = np.zeros((problem.dcs, kinds), np.int64)
        np.add.at(wanted, ends, most[:, None])
        binds = binding_fleets(problem, wanted)
        lane, end, kind = np.nonzero(senders_needed(problem, binds))
        self._trip, scale = lane * kinds + kind, lane_scale(network)
        tallies = [Tally(lane[:, None], np.minimum(most.sum(1), problem.max_trucks), scale, ends)]
        if kinds > 1:
            scales, places = np.repeat(scale, kinds), np.repeat(ends, kinds, axis=0)
            tallies.append(Tally(self._trip[:, None], most.ravel(), scales, places))
        tallies.append(calls_at_dcs(network, ends[lane], wanted.sum(axis=1)))
        trucks = Trucks(
            ends[lane, end], kind, problem.truck_cost[lane] * problem.cost_factor[kind], binds
        )
        legs, lane_of_leg = 2 * lane[:, None] + np.arange(2), np.arange(2 * lanes) // 2
        self.supply = supply_of(problem, trucks, legs, lane_of_leg, lanes, tallies)
        self.first_rent = problem.truck_cost * problem.cost_factor.min()

    def _by_kind(self, by_count: Figures) -> Figures:
        return by_kind(by_count, self.problem.lanes, self.problem.kinds)

    def new_filling(self, ledger: Ledger, limits: Limits, memory: Amounts) -> LaneFilling:
        return LaneFilling(self.network, ledger, limits, memory, self._linear_cut)

    def ceilings(self, limits: Limits) -> Amounts:
        return self._by_kind(limits.most).ravel()[self._trip].astype(float)

    def _linear_cut(
        self, constant: float, gain: Amounts, price: Amounts, limits: Limits
    ) -> LaneCut:
        """Openings and the counts by kind need no prices, since the cut keeps them exactly."""
        supply, price = self.supply, price.copy()
        price[: supply.gates] = 0
        for by_count in price[-2 * len(supply.most) :].reshape(2, -1):
            self._by_kind(by_count)[:] = 0
        per_truck = np.full(self.problem.most_round_trips.shape, np.inf)
        np.minimum.at(per_truck.ravel(), self._trip, supply.net_costs(price))
        per_truck[per_truck == np.inf] = 0
        constant += float(price[supply.needs :] @ supply.limits(*limits))
        return LaneCut(constant, per_truck, gain, np.zeros((len(gain), 2)))

    def tightened(self, limits: Limits) -> Limits | None:
        problem, lanes = self.problem, self.problem.lanes
        fewest, most = limits.fewest.copy(), limits.most.copy()
        most[:lanes] = np.minimum(most[:lanes], self._by_kind(most).sum(axis=1))
        fewest[:lanes] = np.maximum(fewest[:lanes], self._by_kind(fewest).sum(axis=1))
        spare = most[-problem.dcs :].copy()
        np.subtract.at(spare, problem.ends, fewest[:lanes, None])
        most[:lanes] = np.minimum(most[:lanes], fewest[:lanes] + spare[problem.ends].min(axis=1))
        self._by_kind(most)[:] = np.minimum(self._by_kind(most), most[:lanes, None])
        lane, kind = np.nonzero(needed := self._by_kind(fewest))
        sent = senders(problem, problem.ends[lane], kind, needed[lane, kind])
        return None if sent is None or (fewest > most).any() else Limits(fewest, most)

    def round_trips(self, limits: Limits) -> tuple[Counts, Counts]:
        return self._by_kind(limits.fewest), self._by_kind(limits.most)

    def routes(self, trucks: Amounts) -> tuple[Counts, Counts, Amounts]:
        by_trip = np.bincount(self._trip, trucks)
        lane, kind = np.divmod(np.flatnonzero(by_trip), self.problem.kinds)
        return self.problem.ends[lane], kind, by_trip[by_trip != 0]

    def room_on_lanes(self, price: Amounts) -> Amounts:
        return price[self.supply.gates : self.supply.needs].reshape(self.problem.lanes, 2, -1)
