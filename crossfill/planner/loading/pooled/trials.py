"""Keeps every SKU's routes for a set of trucks, and works out what other trucks would cost.

Truck capacity is priced, not enforced (an augmented Lagrangian), so that SKUs can be rerouted one
at a time and still share full trucks nearly as a linear program would. A trial reroutes only the
SKUs that its change can affect, and stops as soon as the blocks seen so far show it to be bad.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossfill.compiling import by_reference, inlined, inner_kernel, kernel
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.kernel_input import HOLDING, Network
from crossfill.planner.loading.pooled.sku_flow import (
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
from crossfill.planner.loading.pooled.slots import (
    BEYOND_HOP,
    DESTINATION,
    FIRST_HOP,
    FREE,
    KEPT,
    LEGS,
    ORIGIN,
    SLOT,
    SLOTS,
    TRIAL,
    Slots,
    keep_slots,
    lay_legs,
    new_slots,
)

FIRST_LOAD, CAPACITY, ASKED = range(3)
CLOSED = 1e200
"""The price of room on a leg with no truck."""
STIFFNESS = 3.0
"""One truckload too many raises a price by this many times (the money scale + the price)."""
BUSY = 2
"""On a route with more trucks than this, it takes that much more load to move the price."""
NOTICED = 0.04
"""The change in a price, as a share of the money scale, at which SKUs reconsider their routes."""
SETTLED = 0.02
"""The change in cost, as a share of the money scale, below which more sweeps are not worth it."""
CONFIDENCE = 1.1
"""Standard errors by which a trial must look bad before it is given up."""


@by_reference
class Loading(NamedTuple):
    """The first index is KEPT or TRIAL, but for a SKU's arrays it is its `side` or the other."""

    slots: Slots
    router: Router
    kept_leg_load: Amounts
    price: Amounts
    """By hop and measure: what a truckload of room is worth."""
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
    """In units of the money scale."""
    dearer: Flags
    cheaper: Counts
    hop_room: Amounts
    """By hop and measure: the trial's FIRST_LOAD, its trucks' CAPACITY, and the load ASKED for."""


def new_loading(network: Network, routes: int, max_stops: int) -> Loading:
    """With slots for so many routes, and for those that a search may add."""
    skus, dcs, measures = len(network.handling), len(network.fleet), network.measures
    slots = new_slots(routes + routes // 2 + 2 * dcs + 8, max_stops)
    legs, hops = slots.legs.shape[1], slots.stops.size
    return Loading(
        slots=slots,
        router=new_router(network, slots),
        kept_leg_load=np.zeros((legs, measures)),
        price=np.zeros((2, hops, measures)),
        price_seen=np.zeros((2, len(network.block_start) - 1, legs, measures)),
        cost=np.zeros(2),
        goods_cost=np.zeros(2),
        side=np.zeros(skus, np.uint8),
        rerouted=np.zeros(skus, bool),
        leg_count=np.zeros((2, skus), np.int64),
        flows=np.zeros((2, skus, 3 * dcs + 4 * len(network.cost_factor), 2), np.int32),
        sku_cost=np.zeros((2, skus)),
        worth=np.zeros((2, skus, dcs), np.float32),
        dearer=np.zeros(legs, bool),
        cheaper=np.zeros(legs, np.int64),
        hop_room=np.zeros((hops, measures, 3)),
    )


@inlined
def _inherit_prices(network: Network, loading: Loading, slot: int) -> None:
    """A new route's hop starts at the price of a closing one that left the same DC."""
    slots, width = loading.slots, loading.slots.stops.shape[1]
    for hop in range(slots.stop_count[slot]):
        like = -1
        for old in range(slots.top[SLOTS]):
            if slots.trucks[KEPT, old] and not slots.trucks[TRIAL, old]:
                for place in range(slots.stop_count[old]):
                    if slots.stops[old, place] == slots.stops[slot, hop]:
                        like = old * width + place
        here = slot * width + hop
        for measure in range(network.measures):
            is_loaded = like >= 0 and loading.router.room[here, measure, LOAD] > 0
            loading.price[TRIAL, here, measure] = loading.price[KEPT, like, measure] * is_loaded


@kernel
def begin_trial(network: Network, loading: Loading) -> None:
    """Start again from the kept routes of the SKUs, with the trial's trucks."""
    slots, router, width = loading.slots, loading.router, loading.slots.stops.shape[1]
    legs, starts = router.legs, router.open_start
    lay_legs(slots, network.all_fit)
    for hop in range(slots.top[SLOTS] * width):
        for measure in range(network.measures):
            router.room[hop, measure, LOAD] = 0.0
    starts[:] = 0
    for leg in range(slots.top[LEGS]):
        is_new = slots.legs[KEPT, leg, SLOT] == FREE
        if legs[leg, SLOT] == FREE:
            continue
        starts[legs[leg, DESTINATION] + 2] += legs[leg, SLOT] >= 0
        for measure in range(network.measures):
            load = router.leg_load[leg, measure] = loading.kept_leg_load[leg, measure] * (
                not is_new
            )
            for hop in range(legs[leg, FIRST_HOP], legs[leg, BEYOND_HOP]):
                router.room[hop, measure, LOAD] += load
            for block in range(loading.price_seen.shape[1] * is_new):
                loading.price_seen[KEPT, block, leg, measure] = CLOSED
    for dc in range(2, len(starts)):
        starts[dc] += starts[dc - 1]
    for leg in range(slots.top[LEGS]):
        if legs[leg, SLOT] >= 0:
            place = starts[legs[leg, DESTINATION] + 1]
            router.open_inbound[place, 0], router.open_inbound[place, 1] = leg, legs[leg, ORIGIN]
            starts[legs[leg, DESTINATION] + 1] += 1
    for slot in range(slots.top[SLOTS]):
        trucks = slots.trucks[TRIAL, slot]
        for hop in range(slot * width, slot * width + slots.stop_count[slot] * (trucks > 0)):
            for measure in range(network.measures):
                room = loading.hop_room[hop, measure]
                room[FIRST_LOAD] = router.room[hop, measure, LOAD]
                room[CAPACITY] = trucks * network.capacity[slots.kind[slot], measure]
                loading.price[TRIAL, hop, measure] = loading.price[KEPT, hop, measure]
        if trucks and not slots.trucks[KEPT, slot]:
            _inherit_prices(network, loading, slot)
    loading.goods_cost[TRIAL] = loading.goods_cost[KEPT]
    loading.rerouted[:] = False
    router.work[0] += 3 * slots.top[LEGS]


@kernel
def keep_trial(loading: Loading) -> None:
    slots, measures = loading.slots, loading.price.shape[2]
    for sku in range(len(loading.side)):
        loading.side[sku] ^= loading.rerouted[sku]
    loading.rerouted[:] = False
    loading.cost[KEPT] = loading.cost[TRIAL]
    loading.goods_cost[KEPT] = loading.goods_cost[TRIAL]
    keep_slots(slots)
    for measure in range(measures):
        for hop in range(slots.top[SLOTS] * slots.stops.shape[1]):
            loading.price[KEPT, hop, measure] = loading.price[TRIAL, hop, measure]
        for leg in range(slots.top[LEGS]):
            loading.kept_leg_load[leg, measure] = loading.router.leg_load[leg, measure]
            for block in range(loading.price_seen.shape[1]):
                seen = loading.price_seen[TRIAL, block, leg, measure]
                loading.price_seen[KEPT, block, leg, measure] = seen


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
        loading.worth[new, sku, dc] = router.paths.worth[dc] / network.money_scale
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
        origin, destination = (
            loading.router.legs[leg, ORIGIN],
            loading.router.legs[leg, DESTINATION],
        )
        cost = network.handling[sku]
        for measure in range(network.measures):
            cost += network.size[sku, measure] * loading.price_seen[TRIAL, block, leg, measure]
        gain = loading.worth[side, sku, destination] - loading.worth[side, sku, origin]
        if gain * network.money_scale > 1.0001 * cost and network.stock[sku, origin, HOLDING] > 0:
            return True
    return False


@inlined
def _set_prices(network: Network, loading: Loading, share: float, stiffness: float) -> None:
    """Price the room for the next block.

    Only a `share` of the SKUs will have moved by the block's end, so only that share of the
    difference between load and capacity is asked of them.
    """
    slots, room, width = loading.slots, loading.router.room, loading.slots.stops.shape[1]
    head_start = np.sqrt(share)
    for slot in range(slots.top[SLOTS]):
        for hop in range(slots.stop_count[slot] * (slots.trucks[TRIAL, slot] > 0)):
            hop += slot * width
            for measure in range(network.measures):
                price, figures = loading.price[TRIAL, hop, measure], loading.hop_room[hop, measure]
                spare = figures[CAPACITY] - figures[FIRST_LOAD]
                figures[ASKED] = figures[FIRST_LOAD]
                figures[ASKED] += spare * (share if price or spare < 0 else head_start)
                slope = stiffness * (network.money_scale + price)
                slope /= max(1.0, slots.trucks[TRIAL, slot] / BUSY)
                room[hop, measure, PRICE_AT_ZERO] = price - slope * figures[ASKED]
                room[hop, measure, SLOPE] = slope
                room[hop, measure, LIMIT] = np.inf


@inlined
def _notice_prices(network: Network, loading: Loading, block: int, last_seen: int) -> int:
    """Mark the legs that have become dearer or cheaper for a block, and count the cheaper."""
    router, cheaper = loading.router, 0
    for leg in range(loading.slots.top[LEGS]):
        if router.legs[leg, SLOT] == FREE:
            continue
        rose = fell = False
        for measure in range(network.measures):
            now, price = CLOSED if router.legs[leg, SLOT] < 0 else 0.0, 0.0
            for hop in range(router.legs[leg, FIRST_HOP], router.legs[leg, BEYOND_HOP]):
                now += room_price(router, hop, measure, 0.0)
                price += loading.price[TRIAL, hop, measure]
            seen = loading.price_seen[last_seen, block, leg, measure]
            if abs(now - seen) > NOTICED * (network.money_scale + price):
                rose, fell, seen = rose or now > seen, fell or now < seen, now
            loading.price_seen[TRIAL, block, leg, measure] = seen
        loading.dearer[leg] = rose
        loading.cheaper[cheaper] = leg
        cheaper += fell
    router.work[0] += 2 * loading.slots.top[LEGS]
    return cheaper


@inlined
def _priced_overflow(network: Network, loading: Loading, settle: bool) -> float:
    """What the loads beyond those asked for are worth. To `settle` is to adopt their prices."""
    slots, router, width, total = loading.slots, loading.router, loading.slots.stops.shape[1], 0.0
    for slot in range(slots.top[SLOTS]):
        for hop in range(slots.stop_count[slot] * (slots.trucks[TRIAL, slot] > 0)):
            hop += slot * width
            for measure in range(network.measures):
                price = room_price(router, hop, measure, 0.0)
                overflow = router.room[hop, measure, LOAD] - loading.hop_room[hop, measure, ASKED]
                total += price * overflow
                if settle:
                    loading.price[TRIAL, hop, measure] = price
    return total


@inner_kernel
def _sweep(
    network: Network,
    loading: Loading,
    everything: bool,
    is_first: bool,
    stiffness: float,
    give_up_above: float,
) -> bool:
    """Reroute the affected SKUs, or `everything`, then update the trial's prices and cost.

    A trial's first sweep asks for the change in room gradually. Returns False, with an estimate
    as the cost, if it gave up.
    """
    router, blocks = loading.router, len(network.block_start) - 1
    trucking = 0.0
    for slot in range(loading.slots.top[SLOTS]):
        trucking += loading.slots.trucks[TRIAL, slot] * loading.slots.truck_cost[slot]
    first_block = int(np.random.random() * blocks) if give_up_above < np.inf else 0
    goods_before, squares = loading.goods_cost[TRIAL], 0.0
    for done in range(1, blocks + 1):
        block, share = (first_block + done) % blocks, done / blocks
        _set_prices(
            network, loading, share if is_first and stiffness == STIFFNESS else 1.0, stiffness
        )
        cheaper = _notice_prices(network, loading, block, KEPT if is_first else TRIAL)
        first, last = network.block_start[block], network.block_start[block + 1]
        router.work[0] += (last - first) * (2 + cheaper // 4)
        for sku in range(first, last):
            if (
                everything
                or uses_dearer_leg(loading, sku)
                or _gains_by_cheaper_leg(network, loading, sku, block, cheaper)
            ):
                squares += reroute(network, loading, sku) ** 2
        overflow = _priced_overflow(network, loading, done == blocks)
        change = loading.goods_cost[TRIAL] - goods_before + overflow
        loading.cost[TRIAL] = trucking + goods_before + change / share
        unseen = 4 * network.money_scale**2 / len(network.handling)
        error = np.sqrt((squares + unseen) * (1 - share)) / share
        if done < blocks and loading.cost[TRIAL] - CONFIDENCE * error > give_up_above:
            return False
    return True


@kernel
def try_trucks(
    network: Network, loading: Loading, everything: bool, keep_below: float, squeeze: int
) -> bool:
    """Keep the trial's trucks if they cost less than `keep_below`.

    With a `squeeze`, there is just one sweep, which is so many times stiffer.
    """
    begin_trial(network, loading)
    before, scale = np.inf, network.money_scale
    for number in range(1 if squeeze else 6):
        is_first = number == 0
        give_up_above = keep_below if is_first else np.inf
        if not _sweep(
            network, loading, everything, is_first, STIFFNESS * max(1, squeeze), give_up_above
        ):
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
