"""What the relaxation and its tree need to know about round trips, or about tours."""

from typing import NamedTuple, Protocol, Self

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.steering import Ledger, Steering
from crossfill.planner.bound.supply import Supply
from crossfill.planner.kernel_input import Network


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


class Filling(Protocol):
    """Makes the passes of one visit to a branch."""

    memory: Amounts
    """Prices of its own, for the next visit to start from."""

    def run(self, steering: Steering, share: float, stop: Flags) -> tuple[float, Amounts]:
        """Fill that share of the shortages. Returns the cut's constant, and its other figures."""

    def cut(
        self, constant: float, gain: Amounts, price: Amounts, figures: Amounts, finely: bool
    ) -> Cut:
        """From a mean of passes. `price` is by row of the supply."""


class Gating(Protocol):
    network: Network
    supply: Supply
    work_per_shortage: float

    @property
    def first_rent(self) -> Amounts:
        """By gate."""

    def new_filling(self, ledger: Ledger, limits: Limits, memory: Amounts) -> Filling:
        """`memory` is that of an earlier filling, or empty."""

    def ceilings(self, limits: Limits) -> Amounts:
        """By column: the most trucks."""

    def tightened(self, limits: Limits) -> Limits | None:
        """With what each count implies for the others. None if no plan keeps them."""

    def round_trips(self, limits: Limits) -> tuple[Counts, Counts]:
        """By lane and kind: the fewest and the most."""

    def routes(self, trucks: Amounts) -> tuple[Counts, Counts, Amounts]:
        """The stops, kinds and trucks of the routes that have any, from the trucks by column."""

    def room_on_lanes(self, price: Amounts) -> Amounts | None:
        """By lane, direction and measure, from the prices by row. None if rooms are not lanes."""
