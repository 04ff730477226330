"""What the planner is asked: one connected part of the network, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.big_cases import Measures, measures_of
from crossfill.planner.schedule import NO_STOP, Schedule, next_stops, stop_counts

NO_LANE = -1
_BY_LANE = ("ends", "truck_cost", "hours", "max_trucks", "is_routine")
_BY_SKU = (
    *("size", "handling", "case_value", "is_required"),
    *("surplus", "holding", "shortage", "remainder_value"),
)


@dataclass(frozen=True, eq=False)
class Problem:
    """A part's DCs, lanes, kinds of truck and SKUs, numbered from 0. Stock is in whole cases."""

    fleet: Counts
    """By DC: the trucks that it can send."""
    kind_fleet: Counts
    """By DC and kind: how many of them may be of that kind."""
    region: Counts
    """By DC. A part that spans regions is first planned one region at a time."""
    ends: Counts
    """By lane: its two DCs, the lower first."""
    truck_cost: Amounts
    """By lane: a round trip's cost, before the kind's factor. A hop costs half."""
    hours: Amounts
    """By lane: a round trip's hours. A hop takes half."""
    max_trucks: Counts
    """By lane: the trucks that may use it, counted once each."""
    is_routine: Flags
    """By lane: whether it takes round trips only."""
    window: float
    max_stops: int
    capacity: Amounts
    """By kind: its volume and weight, as shares of the largest."""
    cost_factor: Amounts
    size: Amounts
    """By SKU: a case's volume and weight, as shares of the same."""
    handling: Amounts
    """By SKU: the cost of one case on one leg."""
    case_value: Amounts
    """By SKU: the shortage cost that one fully used case saves."""
    is_required: Flags
    """By SKU: whether a plan must fill its shortage. Such a SKU stands for one forced shipment:
    one DC holds it, one is short of it, and its value is high enough to pay for that."""
    surplus: Counts
    """By SKU and DC: the most that may leave, net of what comes in."""
    holding: Counts
    """By SKU and DC: the most that may leave at all."""
    shortage: Counts
    """By SKU and DC: the cases that would be fully used."""
    remainder_value: Amounts
    """By SKU and DC: what one more, partly used case would save."""
    baseline_cost: float
    """The cost with no trucks. It includes shortages that no plan can fill, and required ones."""
    unplanned_saving: float = 0.0
    """The most that a plan could save in ways that this problem leaves out."""
    load_slack: float = 1e-9
    """The share of a truck's room by which rounding may overfill it."""
    starts: tuple[Schedule, ...] = ()
    """Schedules to start from. Any that breaks a rule serves only as a hint."""

    @property
    def dcs(self) -> int:
        return len(self.fleet)

    @property
    def lanes(self) -> int:
        return len(self.truck_cost)

    @property
    def kinds(self) -> int:
        return len(self.cost_factor)

    @property
    def skus(self) -> int:
        return len(self.handling)

    @cached_property
    def origin(self) -> Counts:
        """By leg: the DC that it leaves. Leg 2·lane leaves the lane's first end."""
        return self.ends.ravel().copy()

    @cached_property
    def destination(self) -> Counts:
        """By leg: the DC that it reaches."""
        return self.ends[:, ::-1].flatten()

    @cached_property
    def lane_between(self) -> Counts:
        """By DC and DC: their lane, or NO_LANE."""
        table = np.full((self.dcs, self.dcs), NO_LANE)
        table[self.origin, self.destination] = np.arange(2 * self.lanes) // 2
        return table

    @cached_property
    def wanted(self) -> Counts:
        """By SKU and DC: the shortage, rounded up to whole cases."""
        return self.shortage + (self.remainder_value > 0)

    @cached_property
    def movable(self) -> Counts:
        """By SKU: the most cases that a best plan delivers."""
        return np.minimum(self.wanted.sum(axis=1), self.surplus.sum(axis=1))

    @cached_property
    def required_value(self) -> float:
        """The part of the baseline that stands for forced shipments, and is no real cost."""
        return float((self.shortage.sum(axis=1) * self.case_value)[self.is_required].sum())

    @cached_property
    def fits(self) -> Flags:
        """By SKU and kind: whether one case fits one truck."""
        return np.all(self.size[:, None] <= self.capacity * (1 + self.load_slack), axis=2)

    @cached_property
    def measures(self) -> Measures:
        """What limits a load: volume, weight if it can bind, and counts of big cases."""
        return measures_of(self.size, self.capacity, self.movable)

    @cached_property
    def useful_trucks(self) -> Counts:
        """By kind: so many hold all that can move, so a best plan has no more on a round trip."""
        counts = []
        for fits, room in zip(self.fits.T, self.capacity, strict=True):
            shares, cases = self.size[fits] / room, self.movable[fits]
            loads, waste = cases @ shares, min(0.5, shares.max(initial=0))
            enough = 1 if loads.max() <= 1 else np.ceil(loads.sum() / (1 - waste)) + (waste == 0.5)
            counts.append(min(int(enough), int(cases.sum())))
        return np.array(counts, np.int64)

    @cached_property
    def trucks_at_hand(self) -> Counts:
        """By DC: the trucks that it can send, of all kinds together."""
        return np.minimum(self.fleet, self.kind_fleet.sum(axis=1))

    @cached_property
    def most_round_trips(self) -> Counts:
        """By lane and kind: what the window, the limits and the fleets allow, and could be used."""
        at_hand = np.minimum(self.kind_fleet, self.fleet[:, None])[self.ends].sum(axis=1)
        allowed = self.max_trucks * (self.hours <= self.window)
        return np.minimum(np.minimum(at_hand, allowed[:, None]), self.useful_trucks)

    def lanes_of(self, stops: Counts) -> Counts:
        """By route and hop: its lane, or NO_LANE."""
        return np.where(stops == NO_STOP, NO_LANE, self.lane_between[stops, next_stops(stops)])

    def over_hops(self, stops: Counts, by_lane: Amounts) -> Amounts:
        """By route: half of each hop's figure, such as `hours` or `truck_cost`, summed."""
        return np.append(by_lane, 0.0)[self.lanes_of(stops)].sum(axis=1) / 2

    def can_drive(self, stops: Counts) -> Flags:
        """By route: whether its stops, lanes and hours keep the rules."""
        lanes, count, in_order = self.lanes_of(stops), stop_counts(stops), np.sort(stops)
        repeats = (np.diff(in_order) == 0) & (in_order[:, 1:] != NO_STOP)
        return (
            ((count >= 2) & (count <= self.max_stops) & ~repeats.any(axis=1))
            & ((lanes != NO_LANE).sum(axis=1) == count)
            & ((count == 2) | ~np.append(self.is_routine, False)[lanes].any(axis=1))
            & (self.over_hops(stops, self.hours) <= self.window)
        )

    def with_skus(self, skus: Counts) -> "Problem":
        """The same network and baseline, with only these SKUs free to move."""
        return replace(self, starts=(), **{name: getattr(self, name)[skus] for name in _BY_SKU})

    def with_lanes(self, lanes: Counts) -> "Problem":
        return replace(self, **{name: getattr(self, name)[lanes] for name in _BY_LANE})

    def with_dcs(self, dcs: Counts, lanes: Counts) -> "Problem":
        """Only these DCs, in rising order, and these lanes between them. No SKU is required."""
        shortage, remainder_value = self.shortage[:, dcs], self.remainder_value[:, dcs]
        return replace(
            self.with_lanes(lanes),
            fleet=self.fleet[dcs],
            kind_fleet=self.kind_fleet[dcs],
            region=self.region[dcs],
            ends=np.searchsorted(dcs, self.ends[lanes]),
            max_stops=min(self.max_stops, len(dcs)),
            is_required=np.zeros(self.skus, bool),
            surplus=self.surplus[:, dcs],
            holding=self.holding[:, dcs],
            shortage=shortage,
            remainder_value=remainder_value,
            baseline_cost=float(shortage.sum(axis=1) @ self.case_value + remainder_value.sum()),
            unplanned_saving=0.0,
        )
