"""Turns a loading whose capacities are only priced into one that fits its routes' pooled room."""

import numpy as np

from crossfill.compiling import kernel
from crossfill.planner.arrays import Counts, Flags
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.pooled.sku_flow import LIMIT, LOAD, PRICE_AT_ZERO, SLOPE
from crossfill.planner.loading.pooled.slots import KEPT, LEGS, SLOT, SLOTS, TRIAL
from crossfill.planner.loading.pooled.trials import (
    BUSY,
    CAPACITY,
    Loading,
    begin_trial,
    keep_trial,
    reroute,
    try_trucks,
    uses_dearer_leg,
)

SQUEEZES = 8
"""Each doubles the stiffness, so that the goods that gain least leave full trucks."""
CROWD = 10
"""Trucks on one route. From here a single SKU may fill several, and prices settle slowly."""


def is_crowded(trucks: Counts) -> bool:
    """`trucks` is by route."""
    return bool(trucks.max(initial=0) >= CROWD)


@kernel
def _fit(network: Network, loading: Loading, price_share: float, slot: int) -> None:
    """Reroute the SKUs on a slot, or all for −1, within hard limits and at fixed prices."""
    begin_trial(network, loading)
    slots, room = loading.slots, loading.router.room
    for leg in range(slots.top[LEGS]):
        loading.dearer[leg] = slots.legs[KEPT, leg, SLOT] == slot
    for hop in range(slots.top[SLOTS] * slots.stops.shape[1]):
        for measure in range(network.measures):
            room[hop, measure, PRICE_AT_ZERO] = price_share * loading.price[TRIAL, hop, measure]
            room[hop, measure, SLOPE] = 0.0
            capacity = loading.hop_room[hop, measure, CAPACITY]
            room[hop, measure, LIMIT] = capacity * (1 + network.load_slack / 4)
    for sku in range(len(network.handling)):
        if slot < 0 or uses_dearer_leg(loading, sku):
            reroute(network, loading, sku)


def squeeze(network: Network, loading: Loading, stop: Flags) -> None:
    """Raise the prices until the loads are nearly down to capacity."""
    loading.slots.trucks[TRIAL] = loading.slots.trucks[KEPT]
    prices = loading.price[KEPT].copy()
    softened = int(loading.slots.trucks[KEPT].max()) // BUSY
    sweeps = 4 if is_crowded(loading.slots.trucks[KEPT]) else 1
    for doublings in np.arange(SQUEEZES + (softened // 2).bit_length()).repeat(sweeps).tolist():
        if stop[0] or not loading.price[KEPT].any():
            break
        try_trucks(network, loading, False, np.inf, 1 << doublings)
        loading.price[KEPT] = prices = (prices + loading.price[KEPT]) / 2


def fit(network: Network, loading: Loading, stop: Flags) -> None:
    """Reroute each SKU in the room that the others leave it, and drop trucks that do not pay.

    The search cannot go on with the loading afterwards.
    """
    slots = loading.slots
    slots.trucks[TRIAL] = slots.trucks[KEPT]
    for price_share in (0.5, 0.0) if is_crowded(slots.trucks[KEPT]) else (0.9, 0.7, 0.4, 0.0):
        _fit(network, loading, price_share, -1)
        keep_trial(loading)
        if stop[0]:
            break
    _drop_idle_trucks(network, loading)
    for slot in np.flatnonzero(slots.trucks[KEPT]).tolist():
        while slots.trucks[KEPT, slot] and not stop[0]:
            slots.trucks[TRIAL, slot] -= 1
            _fit(network, loading, 0.0, slot)
            loss = loading.goods_cost[TRIAL] - loading.goods_cost[KEPT]
            if loss > slots.truck_cost[slot] + 1e-9 * network.money_scale:
                slots.trucks[TRIAL] = slots.trucks[KEPT]
                break
            keep_trial(loading)


def _drop_idle_trucks(network: Network, loading: Loading) -> None:
    """Leave each route at most one truck more than its load needs."""
    slots = loading.slots
    loads = loading.router.room[:, :, LOAD].reshape(*slots.stops.shape, -1).max(axis=1)
    needed = (loads / network.capacity[slots.kind].clip(1e-9)).max(axis=1).clip(0, 1e15)
    slots.trucks[TRIAL] = np.minimum(slots.trucks[KEPT], np.ceil(needed).astype(np.int64) + 1)
    begin_trial(network, loading)
    keep_trial(loading)
