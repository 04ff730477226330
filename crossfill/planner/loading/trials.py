"""Keeps every SKU's routes for a set of trucks, and works out what other trucks would cost.

Truck capacity is priced, not enforced (an augmented Lagrangian), so that SKUs can be rerouted one
at a time and still share full trucks nearly as a linear program would. A trial reroutes only the
SKUs that its change can affect, and stops as soon as the blocks seen so far show it to be bad.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossfill.compiling import inlined, kernel
from crossfill.planner.kernel_input import HOLDING, Network
from crossfill.planner.loading.sku_flow import (
    LIMIT,
    LOAD,
    PRICE_AT_ZERO,
    SLOPE,
    Router,
    add_load,
    new_router,
    room_price,
    route,
)
from crossfill.planner.problem import Amounts, Counts, Flags

KEPT, TRIAL = 0, 1
CLOSED = 1e30
"""The price of room on a leg with no truck."""
STIFFNESS = 3.0
"""One truckload too many raises a price by this many times (the money scale + the price)."""
NOTICED = 0.04
"""The change in a price, as a share of the money scale, at which SKUs reconsider their routes."""
SETTLED = 0.02
"""The change in cost, as a share of the money scale, below which more sweeps are not worth it."""
CONFIDENCE = 1.1
"""Standard errors by which a trial must look bad before it is given up."""


class Loading(NamedTuple):
    """The first index is KEPT or TRIAL, but for a SKU's arrays it is its `side` or the other."""

    router: Router
    trucks: Counts
    load: Amounts
    price: Amounts
    """By leg and measure: what a truckload of room is worth."""
    price_seen: Amounts
    """By block, leg and measure: the price that the block's SKUs last answered to."""
    cost: Amounts
    """Trucking + handling − shortage saved, with loads above or below capacity at their price."""
    goods_cost: Amounts
    side: NDArray[np.uint8]
    rerouted: Flags
    """By SKU: whether the trial has routes of its own, on the other side."""
    leg_count: Counts
    flows: NDArray[np.int32]
    sku_cost: Amounts
    worth: NDArray[np.float32]
    dearer: Flags
    cheaper: Counts
    capacity: Amounts


def new_loading(network: Network) -> Loading:
    skus, dcs, legs = len(network.handling), len(network.fleet), len(network.origin)
    return Loading(
        router=new_router(network),
        trucks=np.zeros((2, legs // 2), np.int64),
        load=np.zeros((2, legs, 2)),
        price=np.zeros((2, legs, 2)),
        price_seen=np.full((2, len(network.block_start) - 1, legs, 2), CLOSED),
        cost=np.zeros(2),
        goods_cost=np.zeros(2),
        side=np.zeros(skus, np.uint8),
        rerouted=np.zeros(skus, bool),
        leg_count=np.zeros((2, skus), np.int64),
        flows=np.zeros((2, skus, 3 * dcs, 2), np.int32),
        sku_cost=np.zeros((2, skus)),
        worth=np.zeros((2, skus, dcs), np.float32),
        dearer=np.zeros(legs, bool),
        cheaper=np.zeros(legs, np.int64),
        capacity=np.zeros((legs, 2)),
    )


@inlined
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    for place in range(source.size):
        target.flat[place] = source.flat[place]


@kernel
def begin_trial(network: Network, loading: Loading) -> None:
    """Start again from the kept routes, with the trucks in `loading.trucks[TRIAL]`."""
    router, count = loading.router, 0
    for dc in range(len(network.fleet)):
        for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
            leg = network.inbound[place]
            is_open = loading.trucks[TRIAL, leg >> 1] > 0
            router.open_inbound[count] = leg
            count += is_open
            for measure in range(2):
                router.room[leg, measure, LOAD] = loading.load[KEPT, leg, measure]
                loading.price[TRIAL, leg, measure] = loading.price[KEPT, leg, measure] * is_open
        router.open_start[dc + 1] = count
    loading.goods_cost[TRIAL] = loading.goods_cost[KEPT]
    loading.rerouted[:] = False
    copy_into(loading.price_seen[TRIAL], loading.price_seen[KEPT])


@kernel
def keep_trial(loading: Loading) -> None:
    for sku in range(len(loading.side)):
        loading.side[sku] ^= loading.rerouted[sku]
    loading.rerouted[:] = False
    loading.cost[KEPT] = loading.cost[TRIAL]
    loading.goods_cost[KEPT] = loading.goods_cost[TRIAL]
    copy_into(loading.trucks[KEPT], loading.trucks[TRIAL])
    copy_into(loading.load[KEPT], loading.load[TRIAL])
    copy_into(loading.price[KEPT], loading.price[TRIAL])
    copy_into(loading.price_seen[KEPT], loading.price_seen[TRIAL])


@inlined
def reroute(network: Network, loading: Loading, sku: int) -> float:
    """Give a SKU new routes in the trial. Returns the change in its cost."""
    old, new = loading.side[sku] ^ loading.rerouted[sku], loading.side[sku] ^ 1
    flows, router = loading.flows, loading.router
    for place in range(loading.leg_count[old, sku]):
        add_load(network, router, sku, flows[old, sku, place, 0], -flows[old, sku, place, 1])
    before = loading.sku_cost[old, sku]
    loading.leg_count[new, sku], cost = route(network, router, sku, flows[new, sku])
    loading.sku_cost[new, sku] = cost
    for dc in range(len(network.fleet)):
        loading.worth[new, sku, dc] = router.paths.worth[dc]
    loading.rerouted[sku] = True
    loading.goods_cost[TRIAL] += cost - before
    return cost - before


@inlined
def uses_dearer_leg(loading: Loading, sku: int) -> bool:
    side = loading.side[sku] ^ loading.rerouted[sku]
    found = False
    for place in range(loading.leg_count[side, sku]):
        found |= loading.dearer[loading.flows[side, sku, place, 0]]
    return found


@inlined
def _gains_by_cheaper_leg(
    network: Network, loading: Loading, sku: int, block: int, cheaper: int
) -> bool:
    side = loading.side[sku] ^ loading.rerouted[sku]
    for place in range(cheaper):
        leg = loading.cheaper[place]
        origin, destination = network.origin[leg], network.origin[leg ^ 1]
        cost = network.handling[sku]
        for measure in range(network.measures):
            cost += network.size[sku, measure] * loading.price_seen[TRIAL, block, leg, measure]
        gain = loading.worth[side, sku, destination] - loading.worth[side, sku, origin]
        if gain > 1.0001 * cost and network.stock[sku, origin, HOLDING] > 0:
            return True
    return False


@inlined
def _set_prices(
    network: Network, loading: Loading, block: int, share: float, stiffness: float
) -> int:
    """Price the room for a block, and mark the legs that have become dearer or cheaper for it.

    Only a `share` of the SKUs will have moved by the block's end, so only that share of the
    difference between load and capacity is asked of them. Returns the count of cheaper legs.
    """
    router, cheaper = loading.router, 0
    head_start = np.sqrt(share)
    for leg in range(len(network.origin)):
        trucks = loading.trucks[TRIAL, leg >> 1]
        rose = fell = False
        for measure in range(network.measures):
            now, price = CLOSED, loading.price[TRIAL, leg, measure]
            if trucks:
                load = loading.load[KEPT, leg, measure]
                capacity = load + (trucks - load) * (
                    share if price or load > trucks else head_start
                )
                slope = stiffness * (network.money_scale + price)
                loading.capacity[leg, measure] = capacity
                router.room[leg, measure, PRICE_AT_ZERO] = price - slope * capacity
                router.room[leg, measure, SLOPE] = slope
                router.room[leg, measure, LIMIT] = np.inf
                now = room_price(router, leg, measure, 0.0)
            seen = loading.price_seen[TRIAL, block, leg, measure]
            if abs(now - seen) > NOTICED * (network.money_scale + price):
                loading.price_seen[TRIAL, block, leg, measure] = now
                rose, fell = rose or now > seen, fell or now < seen
        loading.dearer[leg] = rose
        loading.cheaper[cheaper] = leg
        cheaper += fell
    router.work[0] += len(network.origin)
    return cheaper


@inlined
def _priced_overflow(network: Network, loading: Loading) -> float:
    router, total = loading.router, 0.0
    for place in range(router.open_start[-1]):
        leg = router.open_inbound[place]
        for measure in range(network.measures):
            overflow = router.room[leg, measure, LOAD] - loading.capacity[leg, measure]
            total += room_price(router, leg, measure, 0.0) * overflow
    return total


@kernel
def sweep(
    network: Network,
    loading: Loading,
    everything: bool,
    gradually: bool,
    stiffness: float,
    give_up_above: float,
) -> bool:
    """Reroute the affected SKUs, or `everything`, then update the trial's prices and cost.

    Returns False, with an estimate as the cost, if it gave up.
    """
    router, blocks = loading.router, len(network.block_start) - 1
    trucking = 0.0
    for lane in range(len(network.truck_cost)):
        trucking += loading.trucks[TRIAL, lane] * network.truck_cost[lane]
    first_block = np.random.randint(blocks) if give_up_above < np.inf else 0
    goods_before, squares = loading.goods_cost[TRIAL], 0.0
    for done in range(1, blocks + 1):
        block, share = (first_block + done) % blocks, done / blocks
        cheaper = _set_prices(network, loading, block, share if gradually else 1.0, stiffness)
        first, last = network.block_start[block], network.block_start[block + 1]
        router.work[0] += (last - first) * (2 + cheaper // 4)
        for sku in range(first, last):
            if (
                everything
                or uses_dearer_leg(loading, sku)
                or _gains_by_cheaper_leg(network, loading, sku, block, cheaper)
            ):
                squares += reroute(network, loading, sku) ** 2
        change = loading.goods_cost[TRIAL] - goods_before + _priced_overflow(network, loading)
        loading.cost[TRIAL] = trucking + goods_before + change / share
        unseen = 4 * network.money_scale**2 / len(network.handling)
        error = np.sqrt((squares + unseen) * (1 - share)) / share
        if done < blocks and loading.cost[TRIAL] - CONFIDENCE * error > give_up_above:
            return False
    for leg in range(len(network.origin)):
        for measure in range(network.measures):
            loading.load[TRIAL, leg, measure] = router.room[leg, measure, LOAD]
            if loading.trucks[TRIAL, leg >> 1]:
                loading.price[TRIAL, leg, measure] = room_price(router, leg, measure, 0.0)
    return True


@kernel
def try_trucks(network: Network, loading: Loading, everything: bool, keep_below: float) -> bool:
    """Keep the trucks in `loading.trucks[TRIAL]` if they cost less than `keep_below`."""
    begin_trial(network, loading)
    before, scale = np.inf, network.money_scale
    for number in range(6):
        is_first = number == 0
        give_up_above = keep_below if is_first else np.inf
        if not sweep(network, loading, everything, is_first, STIFFNESS, give_up_above):
            return False
        cost = loading.cost[TRIAL]
        may_still_fall = 0.05 * scale if is_first else abs(cost - before)
        if cost - may_still_fall > keep_below:
            return False
        if abs(cost - before) < SETTLED * scale:
            break
        before = cost
    if loading.cost[TRIAL] >= keep_below:
        return False
    keep_trial(loading)
    return True
