"""What the relaxation and its tree need to know about round trips, or about tours."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, Self

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.steering import Ledger, Steering
from crossfill.planner.bound.supply import Supply
from crossfill.planner.kernel_input import Network

Pass = Callable[[Steering, Flags], float]
"""Fills every shortage. Returns the cut's constant, or minus infinity if stopped."""


class Limits(NamedTuple):
    """By count: the trucks that a branch allows."""

    fewest: Counts
    most: Counts


class Cut(Protocol):
    """A function of the trucks that no plan's cost is below, within the limits it was made for."""

    def bound(self, limits: Limits) -> float: ...

    def mixed_with(self, other: Self, share: float) -> Self: ...

    def narrowed(self, limits: Limits, cutoff: float) -> Limits:
        """Without the counts at which this cut alone reaches the cutoff."""


class Gating(Protocol):
    network: Network
    supply: Supply
    work_per_shortage: float

    @property
    def first_rent(self) -> Amounts:
        """By gate."""

    def new_pass(self, ledger: Ledger) -> Pass: ...

    def ceilings(self, limits: Limits) -> Amounts:
        """By column: the most trucks."""

    def cut(self, constant: float, gain: Amounts, price: Amounts, limits: Limits) -> Cut:
        """From passes at these prices of the supply's rows."""

    def tightened(self, limits: Limits) -> Limits | None:
        """With what each count implies for the others. None if no plan keeps them."""

    def round_trips(self, limits: Limits) -> tuple[Counts, Counts]:
        """By lane and kind: the fewest and the most."""

    def routes(self, trucks: Amounts) -> tuple[Counts, Counts, Amounts]:
        """The stops, kinds and trucks of the routes that have any, from the trucks by column."""
