"""Exact optima of tiny nights, from HiGHS models that are written straight from the rules.

Nothing here shares code with the planner: no presolve, no parts, and flows counted in units.
"""

from tests.reference.optima import exact_cost, published_cost
from tests.reference.tiny_nights import bulky_night, overruled_night, tiny_night, touring_night

__all__ = [
    "bulky_night",
    "exact_cost",
    "overruled_night",
    "published_cost",
    "tiny_night",
    "touring_night",
]
