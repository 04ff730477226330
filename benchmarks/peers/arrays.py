"""A night as dense arrays. Position `dc * skus + sku` is a SKU at a DC."""

import numpy as np
import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.terms import priced_items

SLACK = 1e-9


class Network:
    """Stock in cases, and what a case costs and takes up."""

    def __init__(self, inputs: NightInputs, positions: pl.DataFrame) -> None:
        settings, dcs, items = inputs.settings, inputs.dcs.sort("dc"), priced_items(inputs)
        self.dcs, self.skus = dcs["dc"], items["sku"]
        self.handling = settings.costs.handling_per_unit
        self.pack, self.penalty = items["case_pack"].to_numpy(), items["penalty"].to_numpy()
        units = items.select("unit_volume", "unit_weight").fill_null(0).to_numpy()
        self.size = units * self.pack[:, None]
        """The volume and the weight of each SKU's case."""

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

    def cases_in(self, room: np.ndarray) -> np.ndarray:
        """How many cases of each SKU fit that volume and weight."""
        with np.errstate(divide="ignore"):
            return np.floor((room + SLACK) / self.size).min(axis=1)

    def net_outflow(self, source: np.ndarray, target: np.ndarray, cases: np.ndarray) -> np.ndarray:
        """Cases shipped less cases received, by DC and SKU."""
        out, back = (np.bincount(end, cases, self.surplus.size) for end in (source, target))
        return (out - back).reshape(self.surplus.shape)


def _numbers(names: pl.Series, listed: pl.Series) -> np.ndarray:
    return names.cast(pl.Enum(listed)).to_physical().to_numpy().astype(np.int64)
