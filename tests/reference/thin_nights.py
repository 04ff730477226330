"""Seeded nights of one SKU, whose cost is all trucks."""

import itertools
import random

import numpy as np

from tests.networks import night


def transport_night(seed):
    """Four DCs hold just what four others lack, and only the trucks cost anything."""
    dice = random.Random(seed)
    amounts = [dice.randint(1, 9) for _ in range(4)]
    marks = [0, *sorted(dice.sample(range(1, sum(amounts)), 3)), sum(amounts)]
    return night(
        items=[("x", 9000, 1, 0)],
        lanes=[(a, b, 1, dice.randint(200, 800)) for a, b in itertools.product("ABCD", "WXYZ")],
        inventory=list(zip("ABCD", "xxxx", amounts, strict=True)),
        orders=list(zip("WXYZ", "xxxx", np.diff(marks).tolist(), strict=True)),
        costs={"handling_per_unit": 0},
    )


def chain_night(seed):
    """One DC has a surplus for three others, and any DC can be a link."""
    dice = random.Random(seed)
    pairs = dice.sample(list(itertools.combinations("ABCDEF", 2)), 12)
    return night(
        items=[("x", 9000, 1, 0)],
        lanes=[(*pair, 1, dice.randint(200, 800)) for pair in pairs],
        inventory=[(dc, "x", 30) for dc in "ABCDEF"],
        orders=[(dc, "x", 30 if dc in "BC" else 35) for dc in "BCDEF"],
        costs={"handling_per_unit": 0},
    )
