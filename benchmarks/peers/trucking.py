"""What every peer's model shares: trucks within their limits, and flows within the trucks' room."""

import itertools
from collections import defaultdict

import numpy as np

from benchmarks.peers.arrays import Network
from benchmarks.peers.carriers import Carrier, Limit
from benchmarks.peers.program import Builder, Program


class Model:
    """Goods flow on *legs*: ordered pairs of DCs, each with the room of all trucks that serve it.

    With `singly`, each carrier is one truck, and has legs of its own.
    """

    program: Program

    def __init__(self, network: Network, carriers: list[Carrier], *, singly: bool = False) -> None:
        self.network, self.carriers, self.builder = network, carriers, Builder()
        fares = [carrier.cost for carrier in carriers]
        self.trucks = self.builder.columns(fares, 1 if singly else np.inf, whole=True)
        rides = [
            (number, start, end, hops.start, hops.stop)
            for number, carrier in enumerate(carriers)
            for start, end, hops in carrier.rides()
        ]
        self.rider, start, end, self.first_hop, self.end_hop = np.array(rides).T
        legs = np.column_stack([start, end, self.rider * singly])
        legs, self.ridden = np.unique(legs, axis=0, return_inverse=True)
        self.origin, self.destination, _ = legs.T
        """`rider` and `ridden` are the carrier and the leg of each ride."""
        self.room = np.array([carrier.room for carrier in carriers])
        self.calls = self._count_calls()
        self._limit_trucks()
        if singly:  # Like trucks are used in order.
            (twin,) = np.nonzero([a is b for a, b in itertools.pairwise(carriers)])
            self.at_most(self.trucks[twin + 1], 1, self.trucks[twin])

    def add_flows(self, leg: np.ndarray, sku: np.ndarray, *, whole: bool) -> np.ndarray:
        """Cases on those legs, within shelves and room. Gives which of them could be added."""
        network, skus = self.network, len(self.network.skus)
        in_a_truck = np.zeros(len(leg))
        for room in np.unique(self.room, axis=0):
            served = np.isin(leg, self.ridden[(self.room[self.rider] == room).all(axis=1)])
            in_a_truck[served] = np.maximum(in_a_truck[served], network.cases_in(room)[sku[served]])
        source, target = self.origin[leg] * skus + sku, self.destination[leg] * skus + sku
        frozen = network.frozen.ravel()
        kept = (in_a_truck > 0) & ~frozen[source] & ~frozen[target]
        self.leg, self.sku, self.in_a_truck = leg[kept], sku[kept], in_a_truck[kept]
        self.source, self.target = source[kept], target[kept]
        handling = network.handling * network.pack[self.sku]
        self.flows = self.builder.columns(handling, np.inf, whole=whole)
        self.builder.rows(network.shelf_cases.ravel(), (self.source, self.flows, 1))
        for size, room in zip(network.size.T, self.room.T, strict=True):
            if np.isfinite(room).any():
                everything = network.shelf_cases.sum(axis=0) @ size
                self._limit_room(size, np.where(np.isinf(room), everything, room))
        return kept

    def at_most(self, columns: np.ndarray, factor: np.ndarray | int, others: np.ndarray) -> None:
        """column ≤ factor · other, for each."""
        each = np.arange(len(columns))
        self.builder.rows(np.zeros(len(each)), (each, columns, 1), (each, others, -factor))

    def _count_calls(self) -> np.ndarray:
        """For each leg, the column that counts its trucks."""
        calls = np.zeros(len(self.origin), int)
        calls[self.ridden] = self.trucks[self.rider]
        (shared,) = np.nonzero(np.bincount(self.ridden) > 1)
        calls[shared] = self.builder.columns(np.zeros(len(shared)), np.inf, whole=False)
        rides = np.isin(self.ridden, shared)
        self.builder.rows(
            np.zeros(len(calls)),
            (shared, calls[shared], 1),
            (self.ridden[rides], self.trucks[self.rider[rides]], -1),
        )
        return calls

    def _limit_room(self, size: np.ndarray, room: np.ndarray) -> None:
        """A round trip gives a leg all its room. A tour shares each hop's among the legs aboard."""
        stops = np.array([len(carrier.stops) for carrier in self.carriers])
        on_tour = stops[self.rider] > 2
        direct, touring = self.rider[~on_tour], self.rider[on_tour]
        share = self.builder.columns(np.zeros(len(touring)), np.inf, whole=False)
        self.builder.rows(
            np.zeros(len(self.origin)),
            (self.leg, self.flows, size[self.sku]),
            (self.ridden[~on_tour], self.trucks[direct], -room[direct]),
            (self.ridden[on_tour], share, -1),
        )
        for hop in range(stops.max()):
            aboard = (self.first_hop[on_tour] <= hop) & (hop < self.end_hop[on_tour])
            tours = np.unique(touring[aboard])
            self.builder.rows(
                np.zeros(len(stops)),
                (touring[aboard], share[aboard], 1),
                (tours, self.trucks[tours], -room[tours]),
            )

    def _limit_trucks(self) -> None:
        """Only a carrier with a limit at each of its homes needs a choice of who sends it."""
        choices = [
            (number, home, limits)
            for number, carrier in enumerate(self.carriers)
            if all(limits for _, limits in carrier.homes)
            for home, limits in carrier.homes
        ]
        sent = self.builder.columns(np.zeros(len(choices)), np.inf, whole=True)
        self.sent = {choice[:2]: column for choice, column in zip(choices, sent, strict=True)}
        """The column of the trucks that a home sends for a carrier."""
        chosen = np.array([number for number, _, _ in choices], int)
        each = np.unique(chosen)
        self.builder.rows(
            np.zeros(len(self.trucks)), (each, self.trucks[each], 1), (chosen, sent, -1)
        )
        counted: dict[Limit, list[int]] = defaultdict(list)
        limited = [limits for *_, limits in choices] + [c.lane_limits for c in self.carriers]
        for limits, column in zip(limited, [*sent, *self.trucks], strict=True):
            for limit in limits:
                counted[limit].append(column)
        self.builder.rows(
            np.array([most for _, most in counted]),
            *((row, columns, 1) for row, columns in enumerate(counted.values())),
        )
