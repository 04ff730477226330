"""Deals a model's cases onto its trucks, the biggest first, and drops what does not fit."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import polars as pl

from benchmarks.peers.arrays import SLACK
from benchmarks.peers.trucking import Model
from crossfill.night.result import LOADS, ROUTES, Plan


@dataclass(frozen=True)
class Packed:
    plan: Plan
    cost: float


def pack(model: Model, values: np.ndarray, cases: np.ndarray) -> Packed:
    """`values` gives the trucks, and `cases` the whole cases of each flow."""
    network, trucks = model.network, _trucks(model, values)
    truck, flow, cases = _first_fit(model, [carrier for carrier, _ in trucks], cases)
    source, target = model.source[flow], model.target[flow]
    # A DC that now gets less than was planned cannot pass on as much.
    while (overdrawn := network.net_outflow(source, target, cases) > network.spare_cases).any():
        (leaving,) = np.nonzero(overdrawn.ravel()[source] & (cases > 0))
        cases[leaving[np.unique(source[leaving], return_index=True)[1]]] -= 1
    net = network.shortage - network.surplus
    short = net + network.net_outflow(source, target, cases) * network.pack

    truck, flow, cases = truck[cases > 0], flow[cases > 0], cases[cases > 0]
    used, truck = np.unique(truck, return_inverse=True)
    rows = []
    for number, (carrier, home) in enumerate((trucks[each] for each in used), 1):
        driven = model.carriers[carrier]
        stops = driven.stops if driven.stops[0] == home else driven.stops[::-1]
        names = [network.dcs[dc] for dc in stops]
        rows.append((number, driven.truck_type, names, driven.hours, driven.cost))
    routes = pl.DataFrame(rows, ROUTES, orient="row")
    leg, sku = model.leg[flow], model.sku[flow]
    units = cases * network.pack[sku]
    ends = (network.dcs.gather(end[leg]) for end in (model.origin, model.destination))
    columns = [truck + 1, *ends, network.skus.gather(sku), units]
    loads = pl.DataFrame(dict(zip(LOADS, columns, strict=True)), LOADS)
    loads = loads.group_by(pl.exclude("quantity")).sum()
    goods = (short.clip(0) * network.penalty).sum() + network.handling * units.sum()
    return Packed(Plan.of(routes, loads), routes["cost"].sum() + goods)


def _trucks(model: Model, values: np.ndarray) -> list[tuple[int, int]]:
    """The carrier and the home of each truck."""
    counts, trucks = np.rint(values).astype(int), []
    for number in np.flatnonzero(counts[model.trucks]).tolist():
        wanted, homes = counts[model.trucks[number]], []
        for home, limits in model.carriers[number].homes:
            column = model.sent.get((number, home))
            homes += [home] * (wanted * (not limits) if column is None else counts[column])
        trucks += [(number, home) for home in homes[:wanted]]
    return trucks


def _first_fit(model: Model, carriers: list[int], cases: np.ndarray) -> np.ndarray:
    """Three rows: the truck, the flow and the cases of each load."""
    serving = defaultdict(list)
    for truck, carrier in enumerate(carriers):
        free = np.tile(model.room[carrier] + SLACK, (len(model.carriers[carrier].stops), 1))
        for ride in np.flatnonzero(model.rider == carrier):
            hops = free[model.first_hop[ride] : model.end_hop[ride]]
            serving[model.ridden[ride]].append((truck, hops))
    for options in serving.values():
        options.sort(key=lambda option: len(option[1]))
    (flows,) = np.nonzero(cases)
    size, loads = model.network.size, []
    bulk = (size / model.room.min(axis=0).clip(SLACK)).max(axis=1)
    for flow in flows[np.argsort(-bulk[model.sku[flows]], kind="stable")]:
        left, case = cases[flow], size[model.sku[flow]]
        for truck, free in serving[model.leg[flow]]:
            if (fits := int((free[:, case > 0] / case[case > 0]).min(initial=left))) > 0:
                loads.append((truck, flow, fits))
                free -= fits * case
                if not (left := left - fits):
                    break
    return np.array(loads, int).reshape(-1, 3).T
