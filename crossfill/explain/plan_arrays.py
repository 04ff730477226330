"""The reasons, and a planned night in the form that the compiled search for them takes."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import polars as pl


class Reason(IntEnum):
    """The first six also say how freely a search may use lanes: each allows more than the last."""

    PLANNER_STOPPED = 0
    TRUCKS_FULL = 1
    NOT_WORTH_TRUCK = 2
    TRUCK_LIMIT = 3
    NOT_WORTH_HANDLING = 4
    OVERRIDE = 5
    WENT_ELSEWHERE = 6
    LESS_THAN_CASE = 7
    PROTECTED = 8
    NO_LANE = 9
    FROZEN = 10
    OTHER_REGION = 11
    TOO_BIG = 12
    NO_SURPLUS = 13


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
    shortage_before: np.ndarray
    shortage_after: np.ndarray
    held: np.ndarray
    forced_out: np.ndarray
    """The units that overrides send from here."""
    forced_in: np.ndarray


class Items(NamedTuple):
    case_pack: np.ndarray
    fits_a_truck: np.ndarray
    penalty: np.ndarray
    case_volume: np.ndarray
    case_weight: np.ndarray


class Rides(NamedTuple):
    """The trucks that run. Those that serve arc `a` are `first[a]` up to `first[a + 1]`."""

    first: np.ndarray
    volume_left: np.ndarray
    weight_left: np.ndarray


class NewTrucks(NamedTuple):
    """The trucks that could be added, by arc like the rides."""

    first: np.ndarray
    volume: np.ndarray
    weight: np.ndarray
    cost: np.ndarray


class Arcs(NamedTuple):
    """The legs that a truck could serve. Those into DC `i` are `first[i]` up to `first[i + 1]`."""

    first: np.ndarray
    source: np.ndarray
    target: np.ndarray
    closed: np.ndarray
    fleet_limited: np.ndarray
    rides: Rides
    new_trucks: NewTrucks


class Search(NamedTuple):
    """A search's state. By DC, in cases: `spare` surplus, and the `shelf` it may still ship."""

    spare: np.ndarray
    shelf: np.ndarray
    held: np.ndarray
    onward: np.ndarray
    legs: np.ndarray
    queue: np.ndarray
    booked: np.ndarray
    """By arc: the cases that this shortage has already put on it."""
    surplus: np.ndarray
    """By reason: the surplus that cannot move."""


def starts(sorted_keys: pl.Series, keys: int) -> np.ndarray:
    """Where each key's rows begin, and where the last one's end."""
    return np.searchsorted(counts(sorted_keys), np.arange(keys + 1))


def counts(column: pl.Series) -> np.ndarray:
    return np.array(column.cast(pl.Int64).to_numpy())


def measures(column: pl.Series) -> np.ndarray:
    return np.array(column.cast(pl.Float64).to_numpy())
