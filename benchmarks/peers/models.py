"""The model as published and the tightened model, each with the dispatch rules."""

import numpy as np

from benchmarks.peers.arrays import Network
from benchmarks.peers.program import Builder, Program


class Model:
    """What both models share: trucks, flows in cases, shelves, capacity and fleets."""

    program: Program

    def __init__(self, network: Network, allowed: np.ndarray, *, whole_flows: bool) -> None:
        """`allowed` says, by leg and SKU, which flows exist."""
        self.network, self.builder = network, Builder()
        lanes, skus = len(network.lanes), len(network.skus)
        thawed = ~network.frozen[network.origin] & ~network.frozen[network.destination]
        self.leg, self.sku = np.nonzero(allowed & thawed & network.fits)
        self.source = network.origin[self.leg] * skus + self.sku
        self.target = network.destination[self.leg] * skus + self.sku
        fares = network.lanes["round_trip_cost"].to_numpy()
        self.trucks = self.builder.columns(fares, network.lane_limit, whole=True)
        handling = network.handling * network.pack[self.sku]
        self.flows = self.builder.columns(handling, np.inf, whole=whole_flows)
        self.leg_trucks = np.tile(self.trucks, 2)
        self.builder.rows(network.shelf_cases.ravel(), (self.source, self.flows, 1))
        for size, capacity in network.measures:
            self.builder.rows(
                np.zeros(2 * lanes),
                (self.leg, self.flows, size[self.sku]),
                (np.arange(2 * lanes), self.leg_trucks, -capacity),
            )
        self._limit_fleets()

    def _limit_fleets(self) -> None:
        """Only a lane between two limited fleets needs a choice of who sends its trucks."""
        fleet, (first, second) = self.network.fleet, self.network.ends
        self.contested = np.isfinite(fleet[first]) & np.isfinite(fleet[second])
        first, second, trucks = (array[self.contested] for array in (first, second, self.trucks))
        self.from_first = self.builder.columns(0.0, fleet[first], whole=True)
        each = np.arange(len(trucks))
        self.builder.rows(np.zeros(len(each)), (each, self.from_first, 1), (each, trucks, -1))
        self.builder.rows(
            fleet, (first, self.from_first, 1), (second, trucks, 1), (second, self.from_first, -1)
        )

    def link_to_trucks(self, chosen: np.ndarray, most: np.ndarray) -> None:
        """flow ≤ most · trucks, for the chosen flows."""
        each = np.arange(chosen.sum())
        self.builder.rows(
            np.zeros(len(each)),
            (each, self.flows[chosen], 1),
            (each, self.leg_trucks[self.leg[chosen]], -most[chosen]),
        )


def published(network: Network) -> Model:
    """Every SKU on every usable leg, and every variable an integer."""
    model = Model(network, np.array(True), whole_flows=True)
    builder, pack = model.builder, network.pack[model.sku]
    penalty = np.tile(network.penalty, len(network.dcs))
    short = builder.columns(penalty, network.shortage.ravel(), whole=True)
    builder.rows(
        (network.surplus - network.shortage).ravel(),
        (model.source, model.flows, pack),
        (model.target, model.flows, -pack),
        (np.arange(len(short)), short, -1),
    )
    if network.protected.any():
        builder.rows(
            np.where(network.protected > 0, network.spare_cases, np.inf).ravel(),
            (model.source, model.flows, 1),
            (model.target, model.flows, -1),
        )
    # The published capacity rule would let goods of no volume travel without a truck.
    volume, _ = network.measures[0]
    model.link_to_trucks(volume[model.sku] == 0, network.shelf_cases.ravel()[model.source])
    model.program = builder.finish()
    return model


def tightened(network: Network) -> Model:
    """Only SKUs that can gain, each flow tied to its trucks, and only the trucks integers."""
    full_cases, remainder = np.divmod(network.shortage, network.pack)
    wanted = (full_cases + (remainder > 0)).sum(axis=0)
    movable = np.minimum(wanted, network.spare_cases.sum(axis=0))
    movable[network.penalty <= network.handling] = 0
    most = np.minimum(network.shelf_cases, movable)
    model = Model(network, (most > 0)[network.origin], whole_flows=False)
    builder = model.builder
    builder.offset = float((network.shortage * network.penalty).sum())
    # A shortage takes some fully used cases, then one partly used case that saves less.
    filled = []
    for cases, units in ((full_cases, network.pack), (remainder > 0, remainder)):
        (at,) = np.nonzero(((cases > 0) & (movable > 0)).ravel())
        saving = np.broadcast_to(units * network.penalty, cases.shape).ravel()[at]
        filled.append((at, builder.columns(-saving, cases.ravel()[at], whole=False), 1))
    builder.rows(
        network.spare_cases.ravel(),
        (model.source, model.flows, 1),
        (model.target, model.flows, -1),
        *filled,
    )
    model.link_to_trucks(np.ones(len(model.flows), bool), most.ravel()[model.source])
    model.program = builder.finish()
    return model
