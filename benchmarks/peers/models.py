"""Three ways to tie the goods to the trucks, from the weakest and smallest to the strongest."""

import numpy as np

from benchmarks.peers.arrays import Network
from benchmarks.peers.trucking import Model


def published(model: Model) -> None:
    """Every SKU on every leg, and every variable an integer."""
    network, builder = model.network, model.builder
    leg, sku = np.indices((len(model.origin), len(network.skus))).reshape(2, -1)
    model.add_flows(leg, sku, whole=True)
    pack, penalty = network.pack[model.sku], np.tile(network.penalty, len(network.dcs))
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
    free = network.size[model.sku, 0] == 0
    shelf = network.shelf_cases.ravel()[model.source[free]]
    model.at_most(model.flows[free], shelf, model.calls[model.leg[free]])
    model.program = builder.finish()


def tightened(model: Model, *, whole_flows: bool = False) -> None:
    """Only SKUs that can gain, each flow tied to its trucks, and only the trucks integers."""
    network = model.network
    most = _most_cases(network)
    model.add_flows(*np.nonzero((most > 0)[model.origin]), whole=whole_flows)
    model.builder.rows(
        network.spare_cases.ravel(),
        (model.source, model.flows, 1),
        (model.target, model.flows, -1),
        *_fill_shortages(model, most),
    )
    on_one = np.minimum(most.ravel()[model.source], model.in_a_truck)
    model.at_most(model.flows, on_one, model.calls[model.leg])
    model.program = model.builder.finish()


def split(model: Model) -> None:
    """As tightened, with a flow for each shortage, tied to the trucks by that shortage."""
    network, builder = model.network, model.builder
    most, wanted, dcs = _most_cases(network), _wanted_cases(network), len(network.dcs)
    short_dc, short_sku = np.nonzero((wanted > 0) & most.any(axis=0))
    can_leave = (most > 0)[:, short_sku][model.origin] & (model.origin[:, None] != short_dc)
    leg, serves = np.nonzero(can_leave)
    serves = serves[model.add_flows(leg, short_sku[serves], whole=False)]

    # Each shortage's goods balance at every DC, and all of them draw on that DC's one surplus.
    donor, drawer = np.nonzero(network.spare_cases[:, short_sku])
    drawn = builder.columns(np.zeros(len(donor)), np.inf, whole=False)
    skus = len(network.skus)
    builder.rows(network.spare_cases.ravel(), (donor * skus + short_sku[drawer], drawn, 1))
    positions = short_dc * skus + short_sku
    builder.rows(
        np.zeros(len(positions) * dcs),
        (serves * dcs + model.origin[model.leg], model.flows, 1),
        (serves * dcs + model.destination[model.leg], model.flows, -1),
        (drawer * dcs + donor, drawn, -1),
        *(
            (np.searchsorted(positions, at) * dcs + at // skus, filled, 1)
            for at, filled, _ in _fill_shortages(model, most)
        ),
    )

    # One shortage's goods never need both directions of a round trip, so they share a row.
    need = wanted.ravel()[positions][serves]
    on_one = np.minimum.reduce([need, most.ravel()[model.source], model.in_a_truck])
    links, link = np.unique(model.calls[model.leg] * len(positions) + serves, return_inverse=True)
    builder.rows(
        np.zeros(len(links)),
        (link, model.flows, 1 / on_one),
        (np.arange(len(links)), links // max(len(positions), 1), -1),
    )
    model.program = builder.finish()


def _wanted_cases(network: Network) -> np.ndarray:
    return -(-network.shortage // network.pack)


def _most_cases(network: Network) -> np.ndarray:
    """The most that it can pay each position to ship."""
    movable = np.minimum(_wanted_cases(network).sum(axis=0), network.spare_cases.sum(axis=0))
    return np.minimum(network.shelf_cases, movable * (network.penalty > network.handling))


def _fill_shortages(model: Model, most: np.ndarray) -> list[tuple[np.ndarray, np.ndarray, int]]:
    """A shortage takes some fully used cases, then one partly used case that saves less."""
    network, filled = model.network, []
    model.builder.offset = float((network.shortage * network.penalty).sum())
    full_cases, remainder = np.divmod(network.shortage, network.pack)
    for cases, units in ((full_cases, network.pack), (remainder > 0, remainder)):
        (at,) = np.nonzero(((cases > 0) & most.any(axis=0)).ravel())
        saving = np.broadcast_to(units * network.penalty, cases.shape).ravel()[at]
        filled.append((at, model.builder.columns(-saving, cases.ravel()[at], whole=False), 1))
    return filled
