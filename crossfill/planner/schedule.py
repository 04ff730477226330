"""What the planner answers with: routes, and the cases that ride on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Counts, Flags

NO_STOP = -1


def stop_counts(stops: Counts) -> Counts:
    """By route: how many DCs it has, home counted."""
    return (stops != NO_STOP).sum(axis=1)


def next_stops(stops: Counts) -> Counts:
    """By route and hop: the DC that the hop reaches. The last hop reaches home."""
    after = np.roll(stops, -1, axis=1)
    return np.where(stops == NO_STOP, NO_STOP, np.where(after == NO_STOP, stops[:, :1], after))


def padded(stops: Counts, width: int) -> Counts:
    """The same routes in a table of another width, which must hold the longest."""
    table = np.full((len(stops), width), NO_STOP)
    table[:, : stops.shape[1]] = stops[:, :width]
    return table


@dataclass(frozen=True, eq=False)
class Schedule:
    """Routes with their trucks, and loads in whole cases.

    In a plan each route has one truck. On the way to one, the trucks of a route pool their room.
    """

    stops: Counts
    """By route: its DCs from home on, then NO_STOP."""
    kind: Counts
    trucks: Counts
    route: Counts
    """By load, as are the rest."""
    sku: Counts
    origin: Counts
    destination: Counts
    cases: Counts

    @staticmethod
    def unloaded(stops: Counts, kind: Counts, trucks: Counts) -> "Schedule":
        return Schedule(stops, kind, trucks, *np.zeros((5, 0), np.int64))

    @staticmethod
    def empty() -> "Schedule":
        return Schedule.unloaded(np.zeros((0, 2), np.int64), *np.zeros((2, 0), np.int64))

    @staticmethod
    def joined(schedules: Sequence["Schedule"]) -> "Schedule":
        """All their routes and loads together."""
        width = max(each.stops.shape[1] for each in schedules)
        firsts = np.cumsum([0, *(each.routes for each in schedules)])
        shifted = [
            vars(replace(each, stops=padded(each.stops, width), route=each.route + first))
            for each, first in zip(schedules, firsts, strict=False)
        ]
        return Schedule(*(np.concatenate([each[name] for each in shifted]) for name in shifted[0]))

    @property
    def routes(self) -> int:
        return len(self.kind)

    def where(self, keep: Flags | Counts) -> "Schedule":
        """The same routes with only some of the loads."""
        loads = (self.route, self.sku, self.origin, self.destination, self.cases)
        return Schedule(self.stops, self.kind, self.trucks, *(column[keep] for column in loads))

    def with_routes(self, keep: Flags) -> "Schedule":
        """Only some of the routes, with their loads."""
        return replace(
            self.where(keep[self.route]),
            stops=self.stops[keep],
            kind=self.kind[keep],
            trucks=self.trucks[keep],
            route=(np.cumsum(keep) - 1)[self.route[keep[self.route]]],
        )

    def hops_ridden(self) -> tuple[Counts, Counts]:
        """By load: its first hop, and the one after its last. They are equal off its route."""
        stops = self.stops[self.route]
        leaves, reaches = stops == self.origin[:, None], stops == self.destination[:, None]
        first, beyond = leaves.argmax(axis=1), reaches.argmax(axis=1)
        beyond = np.where(beyond == 0, stop_counts(stops), beyond)
        return first, np.where(leaves.any(axis=1) & reaches.any(axis=1), beyond, first)

    def pooled(self) -> "Schedule":
        """With the trucks of one route and kind together, and round trips from their lower end."""
        stops = self.stops.copy()
        is_round_trip = stop_counts(stops) == 2
        stops[is_round_trip, :2] = np.sort(stops[is_round_trip, :2])
        routes, number = np.unique(np.column_stack([stops, self.kind]), axis=0, return_inverse=True)
        trucks = np.bincount(number, self.trucks, len(routes)).astype(np.int64)
        together = replace(self, stops=routes[:, :-1].copy(), kind=routes[:, -1].copy())
        return replace(together, trucks=trucks, route=number[self.route]).tidied()

    def tidied(self) -> "Schedule":
        """With one load for each route, SKU and leg, in that order, and none of no cases."""
        keys = np.stack([self.route, self.sku, self.origin, self.destination])
        order = np.lexsort(keys[::-1])
        firsts = np.flatnonzero(np.diff(keys[:, order], prepend=-1).any(axis=0))
        cases = np.add.reduceat(self.cases[order], firsts) if len(order) else self.cases
        return replace(self.where(order[firsts]), cases=cases).where(cases > 0)
