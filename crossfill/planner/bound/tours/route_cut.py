"""A cut for tours. A route opens several gates, so openings are priced like all else."""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts
from crossfill.planner.bound.gating import Limits


@dataclass(frozen=True)
class RouteCut:
    """cost ≥ constant + Σ per_gate · opening + Σ net cost · trucks.

    Few routes have a net cost below zero, and only slightly. Each of the others adds nothing.
    """

    constant: float
    per_gate: Amounts
    overpaid: float
    """The largest share of its cost by which a route's net cost is below zero. A plan's trucks
    cost no more than the plan, so that share of the plan's cost covers them all."""

    def _least(self, limits: Limits) -> float:
        fewest, most = (side[: len(self.per_gate)] > 0 for side in limits)
        return self.constant + float(self.per_gate @ np.where(self.per_gate < 0, most, fewest))

    def bound(self, limits: Limits) -> float:
        return self._least(limits) / (1 + self.overpaid)

    def mixed_with(self, other: "RouteCut", share: float) -> "RouteCut":
        return RouteCut(
            self.constant + share * (other.constant - self.constant),
            self.per_gate + share * (other.per_gate - self.per_gate),
            self.overpaid + share * (other.overpaid - self.overpaid),
        )

    def narrowed(self, limits: Limits, cutoff: float) -> Limits:
        return limits
