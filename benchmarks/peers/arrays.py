"""A night as dense arrays. Position `dc * skus + sku` is a SKU at a DC."""

import numpy as np
import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.terms import priced_items, usable_lanes

SLACK = 1e-9


class Network:
    """Lane `n` has two legs: `n` from its first end, and `n + lanes` back."""

    def __init__(self, inputs: NightInputs, positions: pl.DataFrame) -> None:
        settings, dcs = inputs.settings, inputs.dcs.sort("dc")
        items, self.lanes = priced_items(inputs), usable_lanes(inputs)
        self.dcs, self.skus = dcs["dc"], items["sku"]
        self.handling = settings.costs.handling_per_unit
        self.fleet = _limits(dcs["max_trucks"])
        self.lane_limit = _limits(self.lanes["max_trucks"])
        self.ends = tuple(_numbers(self.lanes[end], self.dcs) for end in ("dc_a", "dc_b"))
        self.origin, self.destination = np.concatenate(self.ends), np.concatenate(self.ends[::-1])

        self.pack, self.penalty = items["case_pack"].to_numpy(), items["penalty"].to_numpy()
        self.measures = [
            (items[f"unit_{name}"].to_numpy() * self.pack, capacity)
            for name in ("volume", "weight")
            if (capacity := getattr(settings.trucks, name)) is not None
        ]
        """For volume and any weight limit: the size of each SKU's case, and of a truck."""
        self.fits = np.all([size <= capacity + SLACK for size, capacity in self.measures], axis=0)

        cell = _numbers(positions["dc"], self.dcs), _numbers(positions["sku"], self.skus)

        def spread(column: str) -> np.ndarray:
            table = np.zeros((len(dcs), len(items)), np.int64)
            table[cell] = positions[column].to_numpy()
            return table

        self.frozen, self.protected = spread("frozen") > 0, spread("protected")
        self.surplus, self.shortage = spread("surplus_before"), spread("shortage_before")
        self.spare_cases = (self.surplus - self.protected).clip(0) // self.pack
        chains = settings.planner.allow_chains
        self.shelf_cases = spread("on_hand") // self.pack if chains else self.spare_cases


def _limits(column: pl.Series) -> np.ndarray:
    return column.cast(pl.Float64).fill_null(np.inf).to_numpy()


def _numbers(names: pl.Series, listed: pl.Series) -> np.ndarray:
    return names.cast(pl.Enum(listed)).to_physical().to_numpy().astype(np.int64)
