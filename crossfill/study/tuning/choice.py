"""The choice of levels, as arrays."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Stocking:
    """Choose levels[sku, dc] that minimise holding + operating cost, with a value within `cap`."""

    demand: np.ndarray
    """Units by SKU, drawn night and DC."""
    current: np.ndarray
    protected: np.ndarray
    free: np.ndarray
    """The positions whose level may change."""
    unit_price: np.ndarray
    penalty: np.ndarray
    unit_volume: np.ndarray
    handling: float
    holding_rate: float
    """For one night."""
    allow_chains: bool
    cap: float

    def value(self, levels: np.ndarray) -> float:
        """What the stock is worth at these levels."""
        return float((self.unit_price * levels.sum(axis=1)).sum())

    def raised(self, levels: np.ndarray, extra: np.ndarray, turns: np.ndarray) -> np.ndarray:
        """Add to each position, in the order of the flat indices `turns`, what fits of `extra`."""
        raised = levels.astype(np.int64)
        left = self.cap - self.value(raised)
        turns = turns[extra.flat[turns] > 0]
        for sku, dc in zip(*np.unravel_index(turns, raised.shape), strict=True):
            price, units = self.unit_price[sku], int(extra[sku, dc])
            if units * price > max(left, 0):
                units = int(max(left, 0) // price)
            raised[sku, dc] += units
            left -= units * price
        return raised

    def rounded(self, levels: np.ndarray) -> np.ndarray:
        """The nearest whole levels, but rounded down where the cap is spent."""
        whole = np.floor(levels)
        fraction = levels - whole
        return self.raised(whole, fraction >= 0.5, np.argsort(-fraction, axis=None, kind="stable"))
