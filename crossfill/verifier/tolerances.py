"""How far sums of decimal numbers may stray. No tolerance depends on the site's choice of units."""

import polars as pl

HOURS = 1e-6
SHARE = 1e-6
CENT = 0.01
ROUNDING = 1e-12
"""The share of a sum that floating point may lose."""


def money_tolerance(amount: float) -> float:
    """A ten-millionth of the amount but at most a cent, and what rounding adds to a vast sum."""
    return min(CENT, 1e-7 * abs(amount)) + ROUNDING * abs(amount)


def room_tolerance(room: pl.Expr) -> pl.Expr:
    """A millionth of the room but at most 0.000001, unless rounding alone loses more."""
    return pl.max_horizontal(SHARE * room.clip(upper_bound=1.0), ROUNDING * room)
