"""One pass over the shortages, on lanes that are partly open."""

from crossfill.compiling import inlined, kernel
from crossfill.planner.arrays import Flags
from crossfill.planner.bound.round_trips.lane_flow import Filler, fill, forget_worths
from crossfill.planner.bound.steering import (
    Steering,
    move_openings,
    move_stock_prices,
    offer_stock,
    shortages_per_step,
)
from crossfill.planner.kernel_input import Network


@inlined
def _list_open_legs(network: Network, filler: Filler) -> None:
    count = 0
    for dc in range(len(network.fleet)):
        for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
            filler.open_inbound[count] = network.inbound[place]
            count += filler.ledger.opening[network.inbound[place] >> 1] > 0
        filler.open_start[dc + 1] = count


@kernel
def pass_over_lanes(network: Network, filler: Filler, steering: Steering, stop: Flags) -> float:
    """Returns the cut's constant, which means nothing if it was stopped."""
    ledger, shortages = filler.ledger, len(network.shortage_dc)
    first = network.shortage_start[steering.first_sku]
    constant, waiting, per_step = 0.0, 0, shortages_per_step(network, steering)
    for sku in range(steering.first_sku, steering.last_sku):
        constant -= offer_stock(network, ledger, steering, sku)
        for dc in range(len(network.fleet)):
            forget_worths(network, filler, sku, dc)
        for shortage in range(network.shortage_start[sku], network.shortage_start[sku + 1]):
            if waiting == per_step or shortage == first:
                move_openings(ledger, steering, waiting / shortages)
                _list_open_legs(network, filler)
                waiting = 0
            constant -= fill(network, filler, sku, shortage)
            waiting += 1
        move_stock_prices(network, ledger, steering, sku)
        if stop[0]:
            return constant
    move_openings(ledger, steering, waiting / shortages)
    return constant
