"""Turns the stars' overcounts into a surcharge on each lane, so that a cut stays linear.

For any surcharges, a star's overcount is at least those of its lanes plus its DC's least excess.
They are tight when each DC, choosing among its stars softly, opens each lane as often as it is
open: iterative proportional fitting finds them.
"""

import numpy as np

from crossfill.compiling import inner_kernel, kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.bound.round_trips.stars import Stars

FAINT = 1e-30


@kernel
def collect_overcounts(stars: Stars, forced: Counts, overcount: Amounts) -> None:
    """Sum the terms by star, and clear them. A star that lacks a `forced` lane gets infinity."""
    for dc in range(len(stars.base)):
        first, size = stars.start[dc], stars.start[dc + 1] - stars.start[dc]
        needed = 0
        for bit in range(stars.leg_start[dc + 1] - stars.leg_start[dc]):
            needed |= (forced[stars.legs[stars.leg_start[dc] + bit] >> 1] > 0) << bit
            for star in range(size):
                if star >> bit & 1:
                    stars.terms[first + star] += stars.terms[first + (star ^ 1 << bit)]
        for star in range(size):
            missed = stars.terms[first + size - 1] - stars.terms[first + size - 1 - star]
            overcount[first + star] = stars.base[dc] + missed if star & needed == needed else np.inf
        for star in range(size):
            stars.terms[first + star] = 0.0
        stars.base[dc] = 0.0


@inner_kernel
def _excesses(stars: Stars, overcount: Amounts, surcharge: Amounts, dc: int, out: Amounts) -> float:
    """By star: its overcount less its lanes' surcharges. Returns the least."""
    first, least = stars.start[dc], np.inf
    out[0] = 0.0
    for bit in range(stars.leg_start[dc + 1] - stars.leg_start[dc]):
        charge = surcharge[stars.legs[stars.leg_start[dc] + bit]]
        for star in range(1 << bit):
            out[star + (1 << bit)] = out[star] - charge
    for star in range(stars.start[dc + 1] - first):
        out[star] += overcount[first + star]
        least = min(least, out[star])
    return least


@kernel
def fit_surcharges(
    stars: Stars,
    overcount: Amounts,
    surcharge: Amounts,
    pull: Amounts,
    answers: bool,
    temperatures: Amounts,
    weight: Amounts,
    likely: Counts,
) -> float:
    """Update `surcharge`, which is by leg, and return the sum of the DCs' least excesses.

    `pull` is by lane, and not a number where the lane is decided. It is the log odds of being open
    or, if the lane `answers`, what it earns before its surcharges.
    """
    for heat in temperatures:
        for dc in range(len(stars.base)):
            least, count = _excesses(stars, overcount, surcharge, dc, weight), 0
            for star in range(stars.start[dc + 1] - stars.start[dc]):
                if weight[star] - least < 20 * heat:
                    weight[count], likely[count] = np.exp((least - weight[star]) / heat), star
                    count += 1
            for bit in range(stars.leg_start[dc + 1] - stars.leg_start[dc]):
                leg, shut, opened = stars.legs[stars.leg_start[dc] + bit], FAINT, FAINT
                if np.isnan(pull[leg >> 1]):
                    continue
                for place in range(count):
                    opened += weight[place] * (likely[place] >> bit & 1)
                    shut += weight[place] * (~likely[place] >> bit & 1)
                odds, goal = min(max(np.log(opened / shut), -20), 20), pull[leg >> 1]
                if answers:
                    goal = (odds + (goal - surcharge[leg] - surcharge[leg ^ 1]) / heat) / 2
                step = min(max(goal - odds, -15), 15)
                surcharge[leg] += heat * step
                factor = np.exp(step)
                for place in range(count):
                    weight[place] *= factor if likely[place] >> bit & 1 else 1.0
    total = 0.0
    for dc in range(len(stars.base)):
        total += _excesses(stars, overcount, surcharge, dc, weight)
    return total


@kernel
def add_extras(
    stars: Stars, overcount: Amounts, surcharge: Amounts, excess: Amounts, extra: Amounts
) -> None:
    """By lane, shut and open: how far that choice raises the least excesses at its ends."""
    for dc in range(len(stars.base)):
        least = _excesses(stars, overcount, surcharge, dc, excess)
        for bit in range(stars.leg_start[dc + 1] - stars.leg_start[dc]):
            for is_open in range(2):
                lowest = np.inf
                for star in range(stars.start[dc + 1] - stars.start[dc]):
                    if star >> bit & 1 == is_open:
                        lowest = min(lowest, excess[star])
                extra[stars.legs[stars.leg_start[dc] + bit] >> 1, is_open] += lowest - least
