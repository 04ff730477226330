"""The routes that a model may choose from, and how finely it tells their trucks apart."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crossfill.planner.arrays import Counts, Flags, places_in_runs
from crossfill.planner.costing import route_costs
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule, padded, stop_counts


class Rides(NamedTuple):
    """Each way that goods can ride a route: from a stop to a later one, or home."""

    route: Counts
    first: Counts
    beyond: Counts
    """The hop after the last that is ridden."""
    origin: Counts
    destination: Counts


@dataclass(frozen=True, eq=False)
class Candidates:
    """Routes with a kind of truck. A round trip starts from its lower end.

    The trucks of one entry pool their room. A route may have several entries, side by side: single
    trucks first, then a pool of any more.
    """

    stops: Counts
    kind: Counts
    fewest: Counts
    most: Counts
    has_own_load: Flags
    """If not, it only adds room to its legs, whose load all such routes share."""

    @staticmethod
    def within(
        problem: Problem, fewest: Counts, most: Counts, tours: Counts, budget: float
    ) -> "Candidates":
        """Round trips, limited by lane and kind, and those tours, as far as the budget pays."""
        lane, lane_kind = np.nonzero(most)
        at_home = np.minimum(problem.kind_fleet, problem.fleet[:, None])[tours[:, 0]]
        allowed = np.append(problem.max_trucks, problem.max_trucks.max())[problem.lanes_of(tours)]
        useful = problem.useful_trucks * problem.max_stops**2
        most_tours = np.minimum(np.minimum(at_home, allowed.min(axis=1)[:, None]), useful)
        tour, tour_kind = np.nonzero(most_tours)
        stops = np.concatenate([padded(problem.ends[lane], tours.shape[1]), tours[tour]])
        kind = np.append(lane_kind, tour_kind)
        least = np.append(fewest[lane, lane_kind], np.zeros_like(tour))
        limit = np.append(most[lane, lane_kind], most_tours[tour, tour_kind])
        cost = route_costs(problem, stops, kind)
        affordable = budget * (1 + 1e-9) / np.maximum(cost, budget / (limit + 1))
        limit = np.maximum(least, np.minimum(limit, affordable.astype(np.int64)))
        is_alone = np.full(len(kind), problem.kinds == 1 and not len(tours))
        return Candidates(stops, kind, least, limit, is_alone).where(limit > 0)

    @staticmethod
    def fixed_at(schedule: Schedule) -> "Candidates":
        """Just the trucks of a pooled schedule."""
        trucks = schedule.trucks
        return Candidates(schedule.stops, schedule.kind, trucks, trucks, np.ones(len(trucks), bool))

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def is_tour(self) -> Flags:
        return stop_counts(self.stops) > 2

    @cached_property
    def rides(self) -> Rides:
        count = stop_counts(self.stops)[:, None]
        first, beyond = np.triu_indices(self.stops.shape[1] + 1, 1)
        route, pair = np.nonzero((beyond <= count) & (beyond - first < count))
        first, beyond = first[pair], beyond[pair]
        ends = self.stops[route, first], self.stops[route, beyond % count[route, 0]]
        return Rides(route, first, beyond, *ends)

    def where(self, keep: Flags | Counts) -> "Candidates":
        return Candidates(*(getattr(self, field.name)[keep] for field in fields(self)))

    def with_own_loads(self) -> "Candidates":
        return replace(self, has_own_load=np.ones(len(self), bool))

    def told_apart(self, trucks: Counts) -> "Candidates":
        """With a load of their own for each of so many trucks, by entry."""
        singles = np.where(trucks > 1, trucks, 0)
        entries = singles + (self.most > singles)
        entry, place = np.repeat(np.arange(len(self)), entries), places_in_runs(entries)
        size = np.where(place < singles[entry], 1, self.most[entry] - place)
        return replace(
            self.where(entry),
            fewest=(self.fewest[entry] - place).clip(0, size),
            most=size,
            has_own_load=(self.has_own_load | (trucks > 0))[entry],
        )

    def entries_of(self, plan: Schedule) -> Counts | None:
        """By truck of a plan: its entry. None if the plan is not among the choices."""
        stops = padded(plan.stops, max(self.stops.shape[1], plan.stops.shape[1]))
        is_round_trip = stop_counts(stops) == 2
        stops[is_round_trip, :2] = np.sort(stops[is_round_trip, :2])
        own, used = padded(self.stops, stops.shape[1]), np.zeros(len(self), np.int64)
        entries = np.zeros(plan.routes, np.int64)
        for truck, kind in enumerate(plan.kind):
            is_free = (own == stops[truck]).all(axis=1) & (self.kind == kind) & (used < self.most)
            if not is_free.any():
                return None
            entries[truck] = is_free.argmax()
            used[entries[truck]] += 1
        return entries if (used >= self.fewest).all() else None
