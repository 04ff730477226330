"""Runs of small nights, and a way to run the command on them."""

import datetime
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from crossfill.cli import main
from tests.networks import MONDAY, night


def history(orders_by_night, **network):
    """One night for each list of orders, on consecutive days from Monday."""
    return [
        night(orders=orders, date=MONDAY + datetime.timedelta(days=day), **network)
        for day, orders in enumerate(orders_by_night)
    ]


def one_dc(demands, level, **changes):
    """A's demand for `x` night by night, with no lanes."""
    network = {"lanes": [], "inventory": [("A", "x", level)]} | changes
    return history([[("A", "x", demand)] for demand in demands], **network)


def seeded_history(seed, nights, **changes):
    """Three DCs in a row, with lumpy demand for a single item and for one in cases of 3."""
    random = np.random.default_rng(seed)
    positions = [(dc, sku) for dc in "ABC" for sku in "xy"]
    network = {
        "items": [("x", 100, 0.5, 1), ("y", 40, 0.6, 0.5, {"case_pack": 3})],
        "lanes": [("A", "B", 4, 20), ("B", "C", 4, 30)],
        "inventory": [(*position, int(random.integers(4, 9))) for position in positions],
    }
    orders = [
        [
            (dc, sku, int(random.integers(1, 13)), f"{dc}{random.integers(2)}")
            for dc, sku in positions
            if random.random() < 0.7
        ]
        for _ in range(nights)
    ]
    return history(orders, **network | changes)


@dataclass
class Finished:
    status: int
    out: str
    err: str


def crossfill(capsys, *arguments):
    """Run the command as its user would, but in this process."""
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as end:
        patch.setattr(sys, "argv", ["crossfill", *map(str, arguments)])
        main()
    return Finished(end.value.code, *capsys.readouterr())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
