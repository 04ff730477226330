"""Puts trucks and loads into a loading, and takes them out again."""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, places_in_runs
from crossfill.planner.kernel_input import MOST_CASES, Network
from crossfill.planner.loading.pooled.slots import (
    DESTINATION,
    KEPT,
    ORIGIN,
    SLOT,
    SLOTS,
    TRIAL,
    slot_for,
)
from crossfill.planner.loading.pooled.trials import (
    Loading,
    begin_trial,
    keep_trial,
    new_loading,
    try_trucks,
)
from crossfill.planner.schedule import NO_STOP, Schedule

Route = tuple[int, ...]
"""Its kind, then its stops. A round trip starts at its lower end."""
Trucks = dict[Route, int]


@dataclass(frozen=True, eq=False)
class Layout:
    """Trucks by route, the price of room on their hops, and what they would cost if loads split."""

    trucks: Trucks
    price: dict[Route, Amounts] | None = None
    estimate: float = np.inf


def routes_in(stops: Counts, kind: Counts) -> list[Route]:
    rows = [[dc for dc in row if dc != NO_STOP] for row in stops.tolist()]
    return [
        (own, *(sorted(row) if len(row) == 2 else row))
        for own, row in zip(kind.tolist(), rows, strict=True)
    ]


def trucks_in(schedule: Schedule) -> Trucks:
    trucks: Trucks = {}
    routes = routes_in(schedule.stops, schedule.kind)
    for route, count in zip(routes, schedule.trucks.tolist(), strict=True):
        if count:
            trucks[route] = trucks.get(route, 0) + count
    return trucks


def unloaded(trucks: Trucks, max_stops: int) -> Schedule:
    table = np.full((len(trucks), 1 + max_stops), NO_STOP)
    for row, route in zip(table, trucks, strict=True):
        row[: len(route)] = route
    counts = np.array(list(trucks.values()), np.int64)
    return Schedule.unloaded(table[:, 1:].copy(), table[:, 0].copy(), counts)


def set_trucks(network: Network, loading: Loading, trucks: Trucks) -> bool:
    """Begin a trial with these counts on these routes. False if the slots run out."""
    slots = loading.slots
    slots.trucks[TRIAL] = slots.trucks[KEPT]
    for (kind, *stops), count in trucks.items():
        slot = slot_for(network, slots, np.array(stops), len(stops), kind)
        if slot < 0:
            return False
        slots.trucks[TRIAL, slot] = count
    return True


def _with_empty_trucks(network: Network, trucks: Trucks, max_stops: int) -> Loading:
    """The routes take the first slots, in their order."""
    loading = new_loading(network, len(trucks), max_stops)
    set_trucks(network, loading, trucks)
    begin_trial(network, loading)
    keep_trial(loading)
    return loading


def loaded(network: Network, layout: Layout, max_stops: int) -> Loading:
    """Every SKU routed over the layout's trucks, starting from its prices."""
    loading = _with_empty_trucks(network, layout.trucks, max_stops)
    by_slot = loading.price[KEPT].reshape(-1, max_stops, network.measures)
    for slot, route in enumerate(layout.trucks if layout.price else ()):
        by_slot[slot] = (layout.price or {}).get(route, 0.0)
    try_trucks(network, loading, True, np.inf, 0)
    return loading


def holding(network: Network, schedule: Schedule, max_stops: int) -> Loading:
    """The schedule's own loads, as far as they can be stored. Their costs are left out."""
    schedule = schedule.with_routes(schedule.trucks > 0).pooled()
    loading = _with_empty_trucks(network, trucks_in(schedule), max_stops)
    legs, dcs = loading.slots.legs[KEPT], len(network.fleet)
    keys = (legs[:, SLOT] * dcs + legs[:, ORIGIN]) * dcs + legs[:, DESTINATION]
    wanted = (schedule.route * dcs + schedule.origin) * dcs + schedule.destination
    by_key = np.argsort(keys)
    leg = by_key[np.searchsorted(keys[by_key], wanted).clip(max=len(keys) - 1)]
    sku = np.argsort(network.problem_sku)[schedule.sku]
    order = np.flatnonzero(keys[leg] == wanted)
    order = order[np.argsort(sku[order], kind="stable")]
    place = places_in_runs(np.bincount(sku[order]))
    order, place = (each[place < loading.flows.shape[2]] for each in (order, place))
    sku, leg, cases = sku[order], leg[order], schedule.cases[order].clip(0, MOST_CASES)
    loading.flows[0, sku, place] = np.column_stack([leg, cases])
    loading.leg_count[0] = np.bincount(sku, minlength=len(loading.side))
    np.add.at(loading.kept_leg_load, leg, network.size[sku] * cases[:, None])
    return loading


def layout_in(network: Network, loading: Loading) -> Layout:
    slots = loading.slots
    used = np.flatnonzero(slots.trucks[KEPT])
    routes = routes_in(slots.stops[used], slots.kind[used])
    price = loading.price[KEPT].reshape(*slots.stops.shape, -1)[used]
    return Layout(
        dict(zip(routes, slots.trucks[KEPT, used].tolist(), strict=True)),
        dict(zip(routes, price, strict=True)),
        network.baseline_cost + loading.cost[KEPT],
    )


def schedule_in(network: Network, loading: Loading) -> Schedule:
    """The kept trucks and loads."""
    slots, top = loading.slots, loading.slots.top[SLOTS]
    counts = loading.leg_count[loading.side, np.arange(len(loading.side))]
    sku = np.repeat(np.arange(len(counts)), counts)
    leg, cases = loading.flows[loading.side[sku], sku, places_in_runs(counts)].T.astype(np.int64)
    slot, origin, destination = slots.legs[KEPT, leg][:, [SLOT, ORIGIN, DESTINATION]].T
    routes = slots.stops[:top], slots.kind[:top], slots.trucks[KEPT, :top]
    schedule = Schedule(*routes, slot, network.problem_sku[sku], origin, destination, cases)
    return schedule.with_routes(schedule.trucks > 0)
