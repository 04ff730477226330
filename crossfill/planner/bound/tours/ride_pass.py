"""One pass over the shortages, on rides that are partly open."""

from crossfill.compiling import inlined, kernel
from crossfill.planner.arrays import Flags
from crossfill.planner.bound.steering import (
    Steering,
    move_openings,
    move_stock_prices,
    offer_stock,
    shortages_per_step,
)
from crossfill.planner.bound.supply import NONE
from crossfill.planner.bound.tours.ride_flow import Rider, fill, post_fares
from crossfill.planner.kernel_input import Network


@inlined
def _list_open_arcs(rider: Rider) -> None:
    """An arc with no gate is as open as the one way into its tail."""
    rides, count = rider.rides, 0
    for node in range(len(rides.start) - 1):
        for arc in range(rides.start[node], rides.start[node + 1]):
            gated = arc if rides.gate[arc] != NONE else rides.start[rides.tail[arc]]
            rider.open_arcs[count] = arc
            count += rider.ledger.opening[rides.gate[gated]] > 0
        rider.open_start[node + 1] = count


@kernel
def pass_over_rides(network: Network, rider: Rider, steering: Steering, stop: Flags) -> float:
    """Returns the cut's constant, which means nothing if it was stopped."""
    ledger, shortages = rider.ledger, len(network.shortage_dc)
    first = network.shortage_start[steering.first_sku]
    constant, waiting, per_step = 0.0, 0, shortages_per_step(network, steering)
    for sku in range(steering.first_sku, steering.last_sku):
        constant -= offer_stock(network, ledger, steering, sku)
        post_fares(network, rider, sku)
        for shortage in range(network.shortage_start[sku], network.shortage_start[sku + 1]):
            if waiting == per_step or shortage == first:
                move_openings(ledger, steering, waiting / shortages)
                _list_open_arcs(rider)
                waiting = 0
            constant -= fill(network, rider, sku, shortage)
            waiting += 1
            if stop[0]:
                return constant
        move_stock_prices(network, ledger, steering, sku)
    move_openings(ledger, steering, waiting / shortages)
    return constant
