"""The reasons, and a planned night in the form that the compiled search for them takes."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np


class Reason(IntEnum):
    """The first five also say how freely a search may use lanes: each allows more than the last."""

    PLANNER_STOPPED = 0
    TRUCKS_FULL = 1
    NOT_WORTH_TRUCK = 2
    TRUCK_LIMIT = 3
    NOT_WORTH_HANDLING = 4
    WENT_ELSEWHERE = 5
    LESS_THAN_CASE = 6
    PROTECTED = 7
    NO_LANE = 8
    FROZEN = 9
    OTHER_REGION = 10
    TOO_BIG = 11
    NO_SURPLUS = 12


REASONS = len(Reason)


class Stock(NamedTuple):
    """Positions, sorted by item. Item `k` has rows `first[k]` up to `first[k + 1]`."""

    first: np.ndarray
    dc: np.ndarray
    on_hand: np.ndarray
    protected: np.ndarray
    frozen: np.ndarray
    surplus_before: np.ndarray
    shipped: np.ndarray
    received: np.ndarray
    shortage_after: np.ndarray


class Items(NamedTuple):
    """Volumes and weights are shares of one truck."""

    case_pack: np.ndarray
    penalty: np.ndarray
    case_volume: np.ndarray
    case_weight: np.ndarray


class Arcs(NamedTuple):
    """Directions of usable lanes. Those into DC `i` are `first[i]` up to `first[i + 1]`."""

    first: np.ndarray
    source: np.ndarray
    target: np.ndarray
    trucks: np.ndarray
    can_add: np.ndarray
    fleet_limited: np.ndarray
    round_trip_cost: np.ndarray
    volume_left: np.ndarray
    weight_left: np.ndarray


class Search(NamedTuple):
    """A search's state. By DC, in cases: `spare` surplus, and the `shelf` it may still ship."""

    spare: np.ndarray
    shelf: np.ndarray
    onward: np.ndarray
    legs: np.ndarray
    queue: np.ndarray
    booked: np.ndarray
    """By arc: the cases that this shortage has already put on it."""
    surplus: np.ndarray
    """By reason: the surplus that cannot move."""
