"""One pass of the relaxation: fills each shortage, and steers openings and stock prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossfill.compiling import inlined, kernel
from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.one_shortage import Filler, fill
from crossfill.planner.kernel_input import Network

SHORTAGES_PER_STEP = 24
MARGIN = 0.1
"""How far beyond shut or wholly open a lane's lean may go, which keeps noise from moving it."""


class Steering(NamedTuple):
    lean: Amounts
    """By lane: its opening, before that is cut to what the branch allows."""
    least: Amounts
    most: Amounts
    rent: Amounts
    """By lane: the part of a truck's cost that its opening bears."""
    step: Amounts
    mean_opening: Amounts
    gain: Amounts
    stock_price: NDArray[np.float32]
    stock_step: NDArray[np.float32]
    """By SKU, DC and kind of stock. Its sign is that of the last change."""


@inlined
def _move_openings(network: Network, filler: Filler, steering: Steering, share: float) -> None:
    """Open lanes that the last `share` of the shortages would pay for, and close the others."""
    for lane in range(len(steering.lean)):
        gain, least, most = filler.lane_gain[lane], steering.least[lane], steering.most[lane]
        filler.lane_gain[lane] = 0.0
        steering.gain[lane] += gain
        steering.mean_opening[lane] += share * filler.opening[lane]
        push = steering.step[lane] * (gain - share * steering.rent[lane])
        lean = steering.lean[lane] + min(push, 0.2)
        steering.lean[lane] = min(max(lean, least - MARGIN), most + MARGIN)
        filler.opening[lane] = min(max(lean, least), most)
    count = 0
    for dc in range(len(network.fleet)):
        for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
            filler.open_inbound[count] = network.inbound[place]
            count += filler.opening[network.inbound[place] >> 1] > 0
        filler.open_start[dc + 1] = count


@inlined
def _move_stock_prices(
    network: Network, filler: Filler, steering: Steering, sku: int, finest: float
) -> None:
    """Raise the price of overdrawn stock. A step grows until the direction turns, then shrinks."""
    value = network.case_value[sku]
    for dc in range(len(network.fleet)):
        for kind in range(2):
            price, stock = filler.stock_price[dc, kind], network.stock[sku, dc, kind]
            excess = filler.stock_used[dc, kind] - stock
            filler.stock_used[dc, kind] = 0.0
            if excess < 1e-6 and (price == 0 or excess > -1e-6):
                continue
            excess = min(1.0, excess / max(stock, 1))
            step = steering.stock_step[sku, dc, kind]
            grain = network.handling[sku] + 0.001 * value + 0.1 * min(price, value - price)
            step = abs(step) * (1.5 if step * excess > 0 else 0.5) if step else 10 * finest * grain
            step = min(max(step, finest * grain), value)
            steering.stock_step[sku, dc, kind] = step if excess > 0 else -step
            steering.stock_price[sku, dc, kind] = min(value, max(0.0, price + step * excess))


@kernel
def pass_over_shortages(
    network: Network, filler: Filler, steering: Steering, finest: float, stop: Flags
) -> float:
    """Returns the cut's constant, or minus infinity if stopped."""
    constant, waiting, shortages = 0.0, 0, len(network.shortage_dc)
    per_step = max(1, min(shortages // 32, max(SHORTAGES_PER_STEP, len(steering.lean) // 4)))
    _move_openings(network, filler, steering, 0.0)
    for sku in range(len(network.handling)):
        for dc in range(len(network.fleet)):
            for kind in range(2):
                price = filler.stock_price[dc, kind] = steering.stock_price[sku, dc, kind]
                constant -= price * network.stock[sku, dc, kind]
        for shortage in range(network.shortage_start[sku], network.shortage_start[sku + 1]):
            constant -= fill(network, filler, sku, shortage)
            waiting += 1
            if waiting == per_step:
                _move_openings(network, filler, steering, waiting / shortages)
                waiting = 0
        _move_stock_prices(network, filler, steering, sku, finest)
        if stop[0]:
            return -np.inf
    _move_openings(network, filler, steering, waiting / shortages)
    return constant
