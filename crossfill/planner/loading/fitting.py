"""Turns a loading whose capacities are only priced into a schedule that fits its trucks."""

import numpy as np

from crossfill.compiling import kernel
from crossfill.planner.costing import leg_loads
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.sku_flow import LIMIT, LOAD, PRICE_AT_ZERO, SLOPE
from crossfill.planner.loading.trials import (
    KEPT,
    STIFFNESS,
    TRIAL,
    Loading,
    begin_trial,
    copy_into,
    keep_trial,
    new_loading,
    reroute,
    sweep,
    uses_dearer_leg,
)
from crossfill.planner.problem import Flags, Problem, Schedule

SQUEEZES = (1, 2, 4, 8, 16, 32, 64, 128)
"""Multiples of the usual stiffness. As it grows, the goods that gain least leave full trucks."""


@kernel
def _fit(network: Network, loading: Loading, price_share: float, lane: int) -> None:
    """Reroute the SKUs on a lane, or all for −1, within hard limits and at fixed prices."""
    begin_trial(network, loading)
    room = loading.router.room
    for leg in range(len(network.origin)):
        loading.dearer[leg] = leg >> 1 == lane
        for measure in range(2):
            room[leg, measure, PRICE_AT_ZERO] = price_share * loading.price[TRIAL, leg, measure]
            room[leg, measure, SLOPE] = 0.0
            room[leg, measure, LIMIT] = loading.trucks[TRIAL, leg >> 1] + network.load_slack / 2
    for sku in range(len(network.handling)):
        if lane < 0 or uses_dearer_leg(loading, sku):
            reroute(network, loading, sku)
    for leg in range(len(network.origin)):
        for measure in range(2):
            loading.load[TRIAL, leg, measure] = room[leg, measure, LOAD]


@kernel
def _drop_spare_trucks(network: Network, loading: Loading, stop: Flags) -> None:
    """Take away each truck that saves no more than it costs, once its goods are rerouted."""
    for lane in range(len(network.truck_cost)):
        while loading.trucks[KEPT, lane] > 0 and not stop[0]:
            loading.trucks[TRIAL, lane] -= 1
            _fit(network, loading, 0.0, lane)
            loss = loading.goods_cost[TRIAL] - loading.goods_cost[KEPT]
            if loss > network.truck_cost[lane] + 1e-9 * network.money_scale:
                copy_into(loading.trucks[TRIAL], loading.trucks[KEPT])
                break
            keep_trial(loading)


def pack(network: Network, loading: Loading, stop: Flags) -> Schedule:
    """Squeeze the loads down to capacity and fill what room is left. It spoils the loading."""
    loading.trucks[TRIAL] = loading.trucks[KEPT]
    prices = loading.price[KEPT].copy()
    for squeeze in SQUEEZES:
        if stop[0] or not loading.price[KEPT].any():
            break
        begin_trial(network, loading)
        sweep(network, loading, False, False, STIFFNESS * squeeze, np.inf)
        keep_trial(loading)
        loading.price[KEPT] = prices = (prices + loading.price[KEPT]) / 2
    return _finish(network, loading, stop)


def repack(problem: Problem, network: Network, schedule: Schedule, stop: Flags) -> Schedule:
    """Reroute each SKU in the room that the others leave it.

    The result keeps every rule of stock and capacity even if the schedule did not, and it costs
    no more if the schedule did.
    """
    loading = new_loading(network)
    sku = np.argsort(network.problem_sku)[schedule.sku]
    order = np.argsort(sku, kind="stable")
    sku = sku[order]
    place = np.arange(len(sku)) - np.searchsorted(sku, sku)
    fits = place < loading.flows.shape[2]
    stored = Schedule(
        schedule.trucks, schedule.sku[order], schedule.leg[order], schedule.cases[order]
    )
    stored = stored.where(fits)
    loading.flows[0, sku[fits], place[fits]] = np.column_stack([stored.leg, stored.cases])
    loading.leg_count[0] = np.bincount(sku[fits], minlength=problem.skus)
    loading.load[KEPT] = leg_loads(problem, stored)
    loading.trucks[:] = schedule.trucks
    return _finish(network, loading, stop)


def _finish(network: Network, loading: Loading, stop: Flags) -> Schedule:
    for price_share in (1.0, 0.5, 0.0):
        _fit(network, loading, price_share, -1)
        keep_trial(loading)
        if stop[0]:
            break
    _drop_spare_trucks(network, loading, stop)
    return schedule_in(network, loading)


def schedule_in(network: Network, loading: Loading) -> Schedule:
    """The kept trucks and routes."""
    counts = loading.leg_count[loading.side, np.arange(len(loading.side))]
    sku = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(sku)) - np.repeat(np.cumsum(counts) - counts, counts)
    leg, cases = loading.flows[loading.side[sku], sku, place].T.astype(np.int64)
    return Schedule(loading.trucks[KEPT].copy(), network.problem_sku[sku], leg, cases)
