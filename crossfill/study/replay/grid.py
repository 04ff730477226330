"""Moves figures between tables of positions and arrays indexed by SKU and DC."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.positions import KEY


@dataclass(frozen=True)
class Stock:
    """An inventory extract as arrays."""

    on_hand: np.ndarray
    levels: np.ndarray
    protected: np.ndarray
    on_order: np.ndarray | None = None


class Grid:
    """A site's SKUs and DCs, both sorted."""

    def __init__(self, night: NightInputs) -> None:
        items = night.items.sort("sku")
        self.skus, self.dcs = items["sku"], night.dcs["dc"].sort()
        self.unit_price = items["unit_price"].to_numpy()
        self.shape = (len(self.skus), len(self.dcs))
        self._sku_type, self._dc_type = pl.Enum(self.skus), pl.Enum(self.dcs)

    def cells(self, table: pl.DataFrame, dc: str = "dc") -> tuple[np.ndarray, np.ndarray]:
        """The index of each row's position."""
        return _places(table["sku"], self._sku_type), self.dc_numbers(table[dc])

    def dc_numbers(self, dcs: pl.Series) -> np.ndarray:
        """The index of each DC."""
        return _places(dcs, self._dc_type)

    def array(self, table: pl.DataFrame, column: str, dc: str = "dc") -> np.ndarray:
        """The column's sum at each position."""
        sums = np.zeros(self.shape, dtype=np.int64)
        np.add.at(sums, self.cells(table, dc), table[column].fill_null(0).to_numpy())
        return sums

    def table(self, rows: np.ndarray, **columns: np.ndarray) -> pl.DataFrame:
        """One row for each position that is true in `rows`, sorted by its key."""
        sku, dc = rows.nonzero()
        figures = {name: values[sku, dc].astype(np.int64) for name, values in columns.items()}
        return pl.DataFrame({"dc": self.dcs[dc], "sku": self.skus[sku], **figures}).sort(KEY)

    def demand(self, night: NightInputs) -> np.ndarray:
        """The night's orders, net of returns."""
        return self.array(night.orders, "quantity").clip(0)

    def stock(self, inventory: pl.DataFrame) -> Stock:
        """The extract's stock. A level that is not given is the stock on hand."""
        inventory = inventory.with_columns(pl.col("order_up_to").fill_null(pl.col("on_hand")))
        columns = ("on_hand", "order_up_to", "protected", "on_order")
        return Stock(*(self.array(inventory, column) for column in columns))

    def inventory(self, stock: Stock) -> pl.DataFrame:
        """The stock as an extract. What is on order is left out, since it changes no plan."""
        return self.table(
            (stock.on_hand > 0) | (stock.levels > 0) | (stock.protected > 0),
            on_hand=stock.on_hand,
            order_up_to=stock.levels,
            protected=stock.protected,
            on_order=np.zeros_like(stock.on_hand),
        )

    def value(self, units: np.ndarray) -> float:
        """What the units are worth at their prices."""
        return float((self.unit_price * units.sum(axis=1)).sum())


def _places(names: pl.Series, listed: pl.Enum) -> np.ndarray:
    return names.cast(listed).to_physical().cast(pl.Int64).to_numpy()
