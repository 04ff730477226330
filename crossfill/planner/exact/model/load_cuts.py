"""Cuts for big cases: more ways to count them, chosen for each leg from what it carries.

Cut room into slices. A case counts for the slices that it fills, and for the share of one more
by which it passes what a truck has left over. The count of any cases together is at least the sum
of their counts (mixed-integer rounding), so Σ count · cases ≤ Σ count of a truck's room · trucks.
"""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.exact.program import Cut

SLICES = np.arange(1, 9)[:, None] + np.linspace(0.02, 0.98, 25)
"""How many slices a truck's room may be cut into."""


@dataclass(frozen=True)
class LoadCuts:
    """One leg in one measure: its loads and its trucks, as columns with their sizes."""

    cases: Counts
    size: Amounts
    trucks: Counts
    room: Amounts

    def violated_by(self, values: Amounts) -> list[Cut]:
        """The cut that these values break most, if any."""
        trucks, on = values[self.trucks], np.flatnonzero(values[self.cases] > 1e-7)
        if not len(on) or trucks.sum() < 1e-3:
            return []
        rooms = self.room[trucks > 1e-7]
        a_slice = (rooms[:, None] / SLICES.ravel()).reshape(-1, 1)
        left_over = np.tile(SLICES.ravel() % 1, len(rooms))[:, None]
        held = _count(self.room / a_slice, left_over)
        taken = _count(self.size[on] / a_slice, left_over) @ values[self.cases[on]]
        excess = ((taken - held @ trucks) / held.max(axis=1)).round(9)
        best = excess.argmax()
        if excess[best] < 2e-3:
            return []
        counts = np.append(_count(self.size / a_slice[best], left_over[best]), -held[best])
        return [Cut(np.append(self.cases, self.trucks)[counts != 0], counts[counts != 0], 0.0)]


def _count(slices: Amounts, left_over: Amounts) -> Amounts:
    beyond = (slices % 1 - left_over) / (1 - left_over)
    return np.floor(slices) + beyond * (beyond > 1e-11)
