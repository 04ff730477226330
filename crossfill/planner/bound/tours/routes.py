"""What all relaxations of tours share: trucks as columns, and a graph of the rides they open."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.gating import Limits
from crossfill.planner.bound.steering import Ledger, Steering
from crossfill.planner.bound.supply import Supply
from crossfill.planner.bound.tours.ride_flow import Rider, new_rider
from crossfill.planner.bound.tours.ride_pass import pass_over_rides
from crossfill.planner.bound.tours.rides import Rides
from crossfill.planner.bound.tours.route_cut import RouteCut
from crossfill.planner.kernel_input import Network


@dataclass(eq=False)
class Routes:
    network: Network
    supply: Supply
    rides: Rides
    stops: Counts | None
    """By column, as are the next two. None if the columns are no whole routes."""
    kind: Counts
    most: Counts
    work_per_shortage: float = 500.0

    @cached_property
    def first_rent(self) -> Amounts:
        """Each gate's share of the cheapest truck that opens it, so that no truck is overpaid."""
        supply, (column, count, _) = self.supply, self.supply.count_entries
        column, gate = column[count < supply.gates], count[count < supply.gates]
        scale = supply.scale[: supply.gates]
        rate = np.full(supply.gates, np.inf)
        np.minimum.at(
            rate, gate, supply.columns.cost[column] / np.bincount(column, scale[gate])[column]
        )
        return scale * np.where(rate < np.inf, rate, 0)

    def new_filling(self, ledger: Ledger, limits: Limits, memory: Amounts) -> "RouteFilling":
        return RouteFilling(
            self, new_rider(self.rides, ledger), limits, self.ceilings(limits), memory
        )

    def ceilings(self, limits: Limits) -> Amounts:
        column, count, _ = self.supply.count_entries
        most = self.most.astype(float)
        most[column[limits.most[count] == 0]] = 0
        return most

    def tightened(self, limits: Limits) -> Limits | None:
        column, count, _ = self.supply.count_entries
        most = limits.most * (
            np.bincount(count, self.ceilings(limits)[column], len(limits.most)) > 0
        )
        return None if (limits.fewest > most).any() else Limits(limits.fewest, most)

    def round_trips(self, limits: Limits) -> tuple[Counts, Counts]:
        most = self.supply.problem.most_round_trips
        return np.zeros_like(most), most

    def routes(self, trucks: Amounts) -> tuple[Counts, Counts, Amounts]:
        if self.stops is None:
            return np.zeros((0, 2), np.int64), self.kind[:0], trucks[:0]
        return self.stops[trucks > 0], self.kind[trucks > 0], trucks[trucks > 0]

    def room_on_lanes(self, price: Amounts) -> None:
        return None


@dataclass(eq=False)
class RouteFilling:
    routes: Routes
    rider: Rider
    limits: Limits
    ceilings: Amounts
    memory: Amounts

    def run(self, steering: Steering, share: float, stop: Flags) -> tuple[float, Amounts]:
        return pass_over_rides(self.routes.network, self.rider, steering, stop), np.zeros(0)

    def cut(
        self, constant: float, gain: Amounts, price: Amounts, figures: Amounts, finely: bool
    ) -> RouteCut:
        supply, most = self.routes.supply, self.ceilings
        excess, cost = np.maximum(-supply.net_costs(price), 0) * (most > 0), supply.columns.cost
        constant += float(price[supply.needs :] @ supply.limits(*self.limits))
        constant -= float(excess[cost == 0] @ most[cost == 0])
        overpaid = (excess[cost > 0] / cost[cost > 0]).max(initial=0)
        return RouteCut(constant, price[: supply.gates] - gain, float(overpaid))
