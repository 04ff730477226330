"""A cut for round trips, whose least value is found exactly, lane by lane."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.bound.gating import Limits

Figures = TypeVar("Figures", Counts, Amounts)


def by_kind(by_count: Figures, lanes: int, kinds: int) -> Figures:
    """By lane and kind, as a view. With one kind, those are the lanes' own counts."""
    return by_count[lanes * (kinds > 1) :][: lanes * kinds].reshape(lanes, kinds)


@dataclass(frozen=True)
class LaneCut:
    """cost ≥ constant + Σ per_truck · trucks − Σ gain, over the lanes that have trucks."""

    constant: float
    per_truck: Amounts
    """By lane and kind."""
    gain: Amounts
    extra: Amounts
    """By lane, if it is shut and if it is open: what may be added, for any one lane at a time."""

    def _by_kind(self, by_count: Counts) -> Counts:
        return by_kind(by_count, *self.per_truck.shape)

    def _cheapest_trucks(self, limits: Limits) -> Counts:
        return np.where(self.per_truck < 0, *map(self._by_kind, limits[::-1]))

    def cost_if_open(self, limits: Limits) -> Amounts:
        trucks = self._cheapest_trucks(limits)
        first = np.where(self._by_kind(limits.most) > 0, self.per_truck, np.inf).min(axis=1)
        opened = np.where(trucks.any(axis=1), (self.per_truck * trucks).sum(axis=1), first)
        return opened - self.gain

    def _least_by_lane(self, limits: Limits) -> Amounts:
        opened = self.cost_if_open(limits)
        return np.where(limits.fewest[: len(opened)] > 0, opened, np.minimum(opened, 0))

    def bound(self, limits: Limits) -> float:
        return self.constant + float(self._least_by_lane(limits).sum())

    def mixed_with(self, other: "LaneCut", share: float) -> "LaneCut":
        return LaneCut(
            self.constant + share * (other.constant - self.constant),
            self.per_truck + share * (other.per_truck - self.per_truck),
            self.gain + share * (other.gain - self.gain),
            self.extra + share * (other.extra - self.extra),
        )

    def narrowed(self, limits: Limits, cutoff: float) -> Limits:
        fewest, most, lanes = limits.fewest.copy(), limits.most.copy(), len(self.gain)
        ceiling = self._least_by_lane(limits) + max(0, cutoff - self.bound(limits))
        if_shut, if_open = ceiling - self.extra.T
        costs, rises = self.per_truck * self._cheapest_trucks(limits), self.per_truck > 0
        budget = (if_open + self.gain - costs.sum(axis=1))[:, None] + costs
        affordable = budget / np.where(rises, self.per_truck, 1) + 1e-6
        affordable = affordable.clip(self._by_kind(fewest), self._by_kind(most))
        self._by_kind(most)[rises] = affordable[rises].astype(np.int64)
        fewest[:lanes] = np.maximum(fewest[:lanes], (if_shut < 0) & (most[:lanes] > 0))
        return Limits(fewest, most)
