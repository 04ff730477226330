"""Finds where gains that are linear in the lanes promise more than whole lanes can give.

A DC's star is the set of its lanes that have trucks. Two lanes cannot both earn the gain of the
same case, goods pass through only if a lane leads on, and a shortage pays what its own star
charges. Each star's overcount is what the linear gains miss by that. It is booked as terms that
apply if the star has any lane of a set, and a set is a bit mask.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.kernel_input import Network

MOST_LANES = 11
"""A DC with more has too many stars to list."""
SPARE_PRICE, SPARE_CASES, PRICE, CASES, ONWARD = range(5)


@by_reference
class Stars(NamedTuple):
    leg_start: Counts
    """By DC: where its legs begin in `legs`. It has none if its stars are not listed."""
    legs: Counts
    """The inbound legs that may have trucks. A leg's place is its bit."""
    start: Counts
    """By DC: where its sets begin in `terms`."""
    terms: Amounts
    base: Amounts
    """By DC: the overcount of a star with no lanes."""
    offers: Amounts
    """By bit: the price and the cases from the far end's surplus, the same from all its stock,
    and what a case fetches if it leaves that way."""


def new_stars(network: Network, may_open: Flags) -> Stars:
    dcs, legs = len(network.fleet), network.inbound[may_open[network.inbound // 2]]
    heads = network.origin[legs ^ 1]
    degree = np.bincount(heads, minlength=dcs)
    degree[degree > MOST_LANES] = 0
    leg_start, start = (np.cumsum([0, *sizes]) for sizes in (degree, 1 << degree))
    scratch = np.zeros(start[-1]), np.zeros(dcs), np.zeros((MOST_LANES, 5))
    return Stars(leg_start, legs[degree[heads] > 0], start, *scratch)


@inlined
def _credit(stars: Stars, dc: int, sources: int, exits: int, gain: float) -> None:
    """A gain for the stars that have one of the sources and one of the exits."""
    first = stars.start[dc]
    stars.terms[first + sources] -= gain
    stars.terms[first + exits] -= gain
    stars.terms[first + (sources | exits)] += gain


@inlined
def _cases_at(stars: Stars, bit: int, price: float) -> float:
    if stars.offers[bit, PRICE] <= price:
        return stars.offers[bit, CASES]
    return stars.offers[bit, SPARE_CASES] if stars.offers[bit, SPARE_PRICE] <= price else 0.0


@inner_kernel
def book_overcount(
    stars: Stars, dc: int, worth: float, low: float, high: float, wanted: float
) -> None:
    """Compare the gains with what each star earns from `offers`, at prices from `low` to `high`.

    At each price, a star earns the least of `wanted` and of what its lanes supply. The linear gains
    count all supply below `worth`, and all that is wanted above it.
    """
    offers, degree, price = stars.offers, stars.leg_start[dc + 1] - stars.leg_start[dc], low
    while price < high:
        after = min(worth, high) if price < worth else high
        enough, some, exits, partial = 0, 0, 0, 0.0
        for bit in range(degree):
            cases = _cases_at(stars, bit, price)
            exits |= (offers[bit, ONWARD] > price) << bit
            if cases >= wanted:
                enough |= 1 << bit
            elif cases > 0:
                some, partial = some | 1 << bit, partial + cases
            for column in (SPARE_PRICE, PRICE):
                if price < offers[bit, column] < after and cases < wanted:
                    after = offers[bit, column]
        span = after - price
        if price >= worth:
            stars.base[dc] += span * wanted
            if partial > wanted:
                enough, some, partial = enough | some, 0, 0.0
        _credit(stars, dc, enough, exits, span * (wanted - partial))
        for bit in range(degree if some else 0):
            if some >> bit & 1:
                _credit(stars, dc, enough | 1 << bit, exits, span * _cases_at(stars, bit, price))
        price = after


@inlined
def book_gain(stars: Stars, dc: int, bit: int, worth: float) -> float:
    """Book the linear gain of an offer. Returns its lowest price, or `worth` if that is lower."""
    price, spare_price = min(worth, stars.offers[bit, PRICE]), stars.offers[bit, SPARE_PRICE]
    gain = (worth - price) * stars.offers[bit, CASES]
    gain += max(0.0, price - spare_price) * stars.offers[bit, SPARE_CASES]
    stars.terms[stars.start[dc] + (1 << bit)] += gain
    return min(price, spare_price)
