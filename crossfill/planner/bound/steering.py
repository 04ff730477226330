"""Moves the openings of gates and the prices of stock, while a pass fills the shortages.

A gate is whatever trucks open to goods: a lane, or for tours a pair of DCs or a call at one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts
from crossfill.planner.kernel_input import Network

SHORTAGES_PER_STEP = 24
MARGIN = 0.1
"""How far beyond shut or wholly open a gate's lean may go, which keeps noise from moving it."""
DUST = 1e-7
"""Cases that count as none."""


@by_reference
class Ledger(NamedTuple):
    """What a shortage is offered, and what the shortages so far have asked for."""

    opening: Amounts
    """By gate: the share by which it is open."""
    room_price: Amounts
    """By room and measure."""
    stock_price: Amounts
    """By DC: the price of the SKU's SURPLUS and HOLDING."""
    gain: Amounts
    """By gate: what they would pay to have it wholly open."""
    load: Amounts
    stock_used: Amounts


def new_ledger(network: Network, gates: int, rooms: int) -> Ledger:
    shapes = (gates,), (rooms, network.measures), (len(network.fleet), 2)
    return Ledger(*(np.zeros(shape) for shape in 2 * shapes))


@by_reference
class Steering(NamedTuple):
    lean: Amounts
    """By gate: its opening, before that is cut to what the branch allows."""
    least: Amounts
    most: Amounts
    rent: Amounts
    """By gate: the part of a truck's cost that its opening bears."""
    step: Amounts
    mean_opening: Amounts
    gain: Amounts
    stock_price: NDArray[np.float32]
    stock_step: NDArray[np.float32]
    """By SKU, DC and kind of stock. Its sign is that of the last change."""
    first_sku: int
    last_sku: int
    """The first SKU that the pass leaves out."""
    finest: float
    """The least step of a stock price, as a share of its grain."""


@inlined
def shortages_per_step(network: Network, steering: Steering) -> int:
    worthwhile = max(SHORTAGES_PER_STEP, len(steering.lean) // 4)
    return max(1, min(len(network.shortage_dc) // 32, worthwhile))


@inner_kernel
def move_openings(ledger: Ledger, steering: Steering, share: float) -> None:
    """Open gates that the last `share` of the shortages would pay for, and close the others."""
    for gate in range(len(steering.lean)):
        gain, least, most = ledger.gain[gate], steering.least[gate], steering.most[gate]
        ledger.gain[gate] = 0.0
        steering.gain[gate] += gain
        steering.mean_opening[gate] += share * ledger.opening[gate]
        push = steering.step[gate] * (gain - share * steering.rent[gate])
        lean = steering.lean[gate] + push
        steering.lean[gate] = min(max(lean, least - MARGIN), most + MARGIN)
        ledger.opening[gate] = min(max(lean, least), most)


@inner_kernel
def offer_stock(network: Network, ledger: Ledger, steering: Steering, sku: int) -> float:
    """Post the SKU's stock prices, and return what all of its stock is worth at them."""
    worth = 0.0
    for dc in range(len(network.fleet)):
        for kind in range(2):
            price = ledger.stock_price[dc, kind] = steering.stock_price[sku, dc, kind]
            worth += np.float64(price) * network.stock[sku, dc, kind]
    return worth


@inner_kernel
def move_stock_prices(network: Network, ledger: Ledger, steering: Steering, sku: int) -> None:
    """Raise the price of overdrawn stock. A step grows until the direction turns, then shrinks."""
    value, finest = network.case_value[sku], steering.finest
    for dc in range(len(network.fleet)):
        for kind in range(2):
            price, stock = ledger.stock_price[dc, kind], network.stock[sku, dc, kind]
            excess = ledger.stock_used[dc, kind] - stock
            ledger.stock_used[dc, kind] = 0.0
            if excess < 1e-6 and (price == 0 or excess > -1e-6):
                continue
            excess = min(1.0, excess / max(stock, 1))
            step = steering.stock_step[sku, dc, kind]
            grain = network.handling[sku] + 0.001 * value + 0.1 * min(price, value - price)
            step = abs(step) * (1.5 if step * excess > 0 else 0.5) if step else 10 * finest * grain
            step = min(max(step, finest * grain), value)
            steering.stock_step[sku, dc, kind] = step if excess > 0 else -step
            steering.stock_price[sku, dc, kind] = min(value, max(0.0, price + step * excess))
