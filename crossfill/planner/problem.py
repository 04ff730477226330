"""What the planner is asked: one connected part of the network, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]
Amounts = NDArray[np.float64]
Flags = NDArray[np.bool_]

UNLIMITED = 2**40
"""Stands for no limit on a fleet or a lane."""


def linked_groups(dcs: int, ends: Counts) -> Counts:
    """By DC: the lowest number of any DC that these lanes link it to."""
    group = np.arange(dcs)
    while (group[ends[:, 0]] != group[ends[:, 1]]).any():
        np.minimum.at(group, ends, group[ends[:, ::-1]])
        group = group[group]
    return group


@dataclass(frozen=True)
class Schedule:
    """Trucks by lane, and the cases of each SKU on each leg that carries any.

    Leg 2·lane runs from the lane's first end to its second, and leg 2·lane + 1 runs back.
    """

    trucks: Counts
    sku: Counts
    leg: Counts
    cases: Counts

    @staticmethod
    def empty(lanes: int) -> "Schedule":
        nothing = np.zeros(0, np.int64)
        return Schedule(np.zeros(lanes, np.int64), nothing, nothing, nothing)

    def where(self, keep: Flags) -> "Schedule":
        """The same trucks with only some of the shipments."""
        return Schedule(self.trucks, self.sku[keep], self.leg[keep], self.cases[keep])


@dataclass(frozen=True)
class Problem:
    """A part's DCs, lanes and SKUs, numbered from 0. All stock is counted in whole cases."""

    fleet: Counts
    """By DC: the trucks that it can send."""
    region: Counts
    """By DC. A part that spans regions is first planned one region at a time."""
    ends: Counts
    """By lane: its two DCs."""
    truck_cost: Amounts
    max_trucks: Counts
    size: Amounts
    """By SKU: the shares of a truck's volume and of its weight that one case takes."""
    handling: Amounts
    """By SKU: the cost of one case on one leg."""
    case_value: Amounts
    """By SKU: the shortage cost that one fully used case saves."""
    surplus: Counts
    """By SKU and DC: the most that may leave, net of what comes in."""
    holding: Counts
    """By SKU and DC: the most that may leave at all."""
    shortage: Counts
    """By SKU and DC: the cases that would be fully used."""
    remainder_value: Amounts
    """By SKU and DC: what one more, partly used case would save."""
    baseline_cost: float
    """The cost with no trucks. It includes shortages that no plan can fill."""
    load_slack: float = 1e-9
    """The share of a truck by which rounding may overfill a leg."""
    starts: tuple[Schedule, ...] = ()
    """Schedules to start from. Any that breaks a rule serves only as a hint."""

    @property
    def dcs(self) -> int:
        return len(self.fleet)

    @property
    def lanes(self) -> int:
        return len(self.truck_cost)

    @property
    def skus(self) -> int:
        return len(self.handling)

    @cached_property
    def origin(self) -> Counts:
        """By leg: the DC that it leaves."""
        return self.ends.ravel().copy()

    @cached_property
    def destination(self) -> Counts:
        """By leg: the DC that it reaches."""
        return self.ends[:, ::-1].flatten()

    @cached_property
    def wanted(self) -> Counts:
        """By SKU and DC: the shortage, rounded up to whole cases."""
        return self.shortage + (self.remainder_value > 0)

    @cached_property
    def movable(self) -> Counts:
        """By SKU: the most cases that a best plan delivers."""
        return np.minimum(self.wanted.sum(axis=1), self.surplus.sum(axis=1))

    @cached_property
    def useful_trucks(self) -> Counts:
        """By lane: the most trucks that its limit and fleets allow, and that could be filled."""
        everything = max(1, int(np.ceil((self.movable @ self.size).max())))
        return np.minimum(self.max_trucks, self.fleet[self.ends].sum(axis=1)).clip(0, everything)

    def with_skus(self, skus: Counts) -> "Problem":
        """The same network and baseline, with only these SKUs free to move."""
        return replace(
            self,
            size=self.size[skus],
            handling=self.handling[skus],
            case_value=self.case_value[skus],
            surplus=self.surplus[skus],
            holding=self.holding[skus],
            shortage=self.shortage[skus],
            remainder_value=self.remainder_value[skus],
            starts=(),
        )
