"""The variables of a part's model, and how they turn into a schedule and back."""

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.costing import route_costs
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.model.leg_limits import cases_per_truck, leg_limits
from crossfill.planner.exact.program import Program
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule

SHARED = -1
"""The ride of a load that any route without a load of its own may take."""


class Columns:
    """Trucks by entry, and cases by load: a SKU on one ride, or on a leg that routes share.

    `allowed` says, by SKU, origin and destination, which loads to consider.
    """

    def __init__(self, problem: Problem, routes: Candidates, allowed: Flags | None = None) -> None:
        self.problem, self.routes, self.program = problem, routes, Program()
        rides, dcs = routes.rides, problem.dcs
        legs, self.ride_leg = np.unique(rides.origin * dcs + rides.destination, return_inverse=True)
        self.leg_origin, self.leg_destination = np.divmod(legs, dcs)
        self.leg_limit = leg_limits(problem, self.leg_origin, self.leg_destination)
        if allowed is not None:
            self.leg_limit *= allowed[:, self.leg_origin, self.leg_destination]
        self.per_truck = cases_per_truck(problem)
        self.sharing = np.flatnonzero(~routes.has_own_load[rides.route])
        """The rides that give room to shared loads."""
        self.sku, self.leg, self.ride, self.limit = np.hstack([self._own(), self._shared()])
        self.origin, self.destination = self.leg_origin[self.leg], self.leg_destination[self.leg]
        self.is_own = self.ride != SHARED
        self.entry = np.where(self.is_own, rides.route[self.ride], SHARED)

        cost = route_costs(problem, routes.stops, routes.kind)
        self.trucks = self.program.add_columns(cost, routes.most)
        self.program.lower[self.trucks] = routes.fewest
        self.cases = self.program.add_columns(problem.handling[self.sku], self.limit)
        self.counts = self.trucks
        """The trucks, and any sums of them that are worth branching on."""

    def _own(self) -> Counts:
        routes = self.routes
        ride = np.flatnonzero(routes.has_own_load[routes.rides.route])
        entry, leg = routes.rides.route[ride], self.ride_leg[ride]
        room = self.per_truck[:, routes.kind[entry]] * routes.most[entry]
        limit = np.minimum(self.leg_limit[:, leg], room)
        sku, place = np.nonzero(limit)
        return np.stack([sku, leg[place], ride[place], limit[sku, place]])

    def _shared(self) -> Counts:
        has_kind = np.zeros((self.problem.kinds, len(self.leg_origin)), bool)
        kind = self.routes.kind[self.routes.rides.route[self.sharing]]
        has_kind[kind, self.ride_leg[self.sharing]] = True
        sku, leg = np.nonzero(self.leg_limit * (self.problem.fits @ has_kind))
        return np.stack([sku, leg, np.full(len(sku), SHARED), self.leg_limit[sku, leg]])

    def values_of(self, plan: Schedule) -> Amounts | None:
        """By column: a plan's trucks and cases. None if its trucks are not among the choices."""
        entries = self.routes.entries_of(plan)
        if entries is None:
            return None
        values = np.zeros(len(self.program.cost))
        np.add.at(values, self.trucks[entries], 1)
        entry = np.where(self.routes.has_own_load[entries], entries, SHARED)[plan.route]
        shape = (len(self.routes) + 1, self.problem.skus, self.problem.dcs, self.problem.dcs)
        own = np.ravel_multi_index((self.entry + 1, self.sku, self.origin, self.destination), shape)
        given = np.ravel_multi_index((entry + 1, plan.sku, plan.origin, plan.destination), shape)
        order, is_known = np.argsort(own), np.isin(given, own)
        load = order[np.searchsorted(own[order], given[is_known])]
        np.add.at(values, self.cases[load], plan.cases[is_known])
        return values

    def schedule_of(self, values: Amounts) -> Schedule:
        """A solution's trucks and cases, rounded to the nearest whole. It may overfill them."""
        whole, routes = np.rint(values).astype(np.int64), self.routes
        trucks, cases, entry = whole[self.trucks], whole[self.cases], self.entry.copy()
        shared = np.flatnonzero(~self.is_own & (cases > 0))
        for leg in np.unique(self.leg[shared]):
            loads = shared[self.leg[shared] == leg]
            entry[loads] = self._dealt(leg, trucks, cases[loads] * self._bulk(loads))
        loads = (entry, self.sku, self.origin, self.destination, cases)
        schedule = Schedule(routes.stops, routes.kind, trucks, *loads)
        return schedule.where((cases > 0) & (entry != SHARED)).with_routes(trucks > 0)

    def _bulk(self, loads: Counts) -> Amounts:
        return self.problem.size[self.sku[loads]].max(axis=1) + 1e-12

    def _dealt(self, leg: int, trucks: Counts, bulk: Amounts) -> Counts:
        """By load that shares a leg: a route for it, each route in proportion to its room."""
        entries = self.routes.rides.route[self.sharing[self.ride_leg[self.sharing] == leg]]
        room = np.cumsum(trucks[entries] * self.problem.capacity[self.routes.kind[entries], 0])
        middle = (np.cumsum(bulk) - bulk / 2) / bulk.sum()
        return entries[np.searchsorted(room, middle * room[-1])]
