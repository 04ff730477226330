"""What the methods that work on a part hand to the scheduler, and to each other."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from crossfill.planner.arrays import Amounts, Counts


@dataclass(eq=False)
class Job:
    run: Callable[[], Any]
    """Called on any thread. It shares nothing that changes, but the signals."""
    absorb: Callable[[Any], None]
    """Called with the result, one job at a time, in an order that the clock does not affect."""
    work: float
    """How long it should take, in legs looked at: about 40 million a second."""
    uses_cbc: bool = False


@dataclass(frozen=True, eq=False)
class Hint:
    """The trucks, not whole, that a relaxation calls for. It may leave out routes with none."""

    stops: Counts
    kind: Counts
    trucks: Amounts
    fleet_price: Amounts
    """By DC: what a truck from there must earn beyond its cost, because the fleet is scarce."""
    is_root: bool
    """Whether it speaks for all plans, or only for one branch of them."""
    room_price: Amounts | None = None
    """By lane, direction and measure, if it prices the room of round trips."""


@dataclass(frozen=True, eq=False)
class Box:
    """The plans with `fewest` to `most` round trips, by lane and kind, and any tours.

    None of them costs less than `bound`.
    """

    fewest: Counts
    most: Counts
    bound: float
