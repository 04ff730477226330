"""What each truck supplies and uses up, as the rows and columns of a linear program.

A column is a route and a kind of truck. The rows are, in order: each gate's opening, each room
(such as a leg's) in each measure, the fleets, and the most and the fewest of each count. A count
is a number of trucks that the tree may branch on. The first counts are those of the gates.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.clearing import Columns
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem

NONE = -1


class Trucks(NamedTuple):
    """By column."""

    home: Counts
    kind: Counts
    cost: Amounts
    binds: Flags
    """By fleet row: whether it can run out."""


@dataclass(frozen=True, eq=False)
class Tally:
    """Counts of one sort."""

    members: Counts
    """By column: the counts that a truck adds one to, padded with NONE."""
    most: Counts
    scale: Amounts
    """By count: about what one more in it costs."""
    place: Counts
    """By count: two DCs that it is at or between."""
    sign: Amounts | float = 1.0
    """What a truck adds instead of one, in the shape of `members`."""


@dataclass(frozen=True, eq=False)
class Supply:
    problem: Problem
    columns: Columns
    column_of_entry: Counts
    gates: int
    gate_of_need: Counts
    """By row of opening or room."""
    fleet: Counts
    """By fleet row: each DC's trucks, then those of each DC and kind."""
    most: Counts
    """By count, as are the next two."""
    scale: Amounts
    place: Counts
    count_entries: tuple[Counts, Counts, Amounts]
    """The column, the count, and what a truck adds to it."""

    @property
    def needs(self) -> int:
        return len(self.gate_of_need)

    @property
    def rows(self) -> int:
        return self.needs + len(self.fleet) + 2 * len(self.most)

    def limits(self, fewest: Counts, most: Counts) -> Counts:
        """By row after the needs: what the trucks must at least add up to."""
        return np.concatenate([-self.fleet, -most, fewest])

    def counted(self, trucks: Amounts) -> Amounts:
        """By count: the trucks of its columns."""
        column, count, amount = self.count_entries
        return np.bincount(count, trucks[column] * amount, len(self.most)).astype(float)

    def net_costs(self, price: Amounts) -> Amounts:
        """By column: a truck's cost, less what it earns at these prices of the rows."""
        cost, earned = self.columns.cost, self.columns.amount * price[self.columns.row]
        return cost - np.bincount(self.column_of_entry, earned, len(cost))


def binding_fleets(problem: Problem, wanted: Counts) -> Flags:
    """By fleet row: whether it is below the trucks `wanted`, which are by DC and kind."""
    by_kind = problem.kind_fleet < np.minimum(wanted, problem.fleet[:, None])
    return np.concatenate([problem.fleet < wanted.sum(axis=1), by_kind.ravel()])


def supply_of(
    problem: Problem,
    trucks: Trucks,
    rooms: Counts,
    gate_of_room: Counts,
    gates: int,
    tallies: Sequence[Tally],
) -> Supply:
    """`rooms` are those that each column's truck adds its capacity to, padded with NONE."""
    home, kind, cost, binds = trucks
    capacity = problem.measures.capacity * (1 + problem.load_slack)
    measures = capacity.shape[1]
    gate_of_need = np.concatenate([np.arange(gates), np.repeat(gate_of_room, measures)])
    fleet = np.concatenate([problem.fleet, problem.kind_fleet.ravel()]) * binds
    pools = np.column_stack([home, problem.dcs + home * problem.kinds + kind])
    firsts = np.cumsum([0, *(len(tally.most) for tally in tallies)])
    counts = np.hstack([each.members + first for each, first in zip(tallies, firsts, strict=False)])
    adds = np.hstack([(tally.members != NONE) * tally.sign for tally in tallies])
    first_count = len(gate_of_need) + len(fleet)
    blocks = [
        (counts, adds * (counts < gates)),
        *(
            (gates + rooms * measures + measure, (rooms != NONE) * capacity[kind, measure, None])
            for measure in range(measures)
        ),
        (len(gate_of_need) + pools, -1.0 * binds[pools]),
        (first_count + counts, -adds),
        (first_count + firsts[-1] + counts, adds),
    ]
    rows, amounts = (np.hstack(side) for side in zip(*blocks, strict=True))
    column, is_entry = np.nonzero(amounts)[0].copy(), amounts != 0
    start = np.searchsorted(column, np.arange(len(cost) + 1))
    return Supply(
        problem=problem,
        columns=Columns(start, rows[is_entry], amounts[is_entry], cost),
        column_of_entry=column,
        gates=gates,
        gate_of_need=gate_of_need,
        fleet=fleet,
        most=np.concatenate([tally.most for tally in tallies]),
        scale=np.concatenate([tally.scale for tally in tallies]),
        place=np.concatenate([tally.place for tally in tallies]),
        count_entries=(np.nonzero(adds)[0], counts[adds != 0], adds[adds != 0]),
    )


def lane_scale(network: Network) -> Amounts:
    """By lane: about what a truck costs, and never nothing."""
    return np.maximum(network.truck_cost * network.cost_factor.max(), 0.5 * network.money_scale)


def calls_at_dcs(network: Network, stops: Counts, most: Counts) -> Tally:
    """The trucks that call at each DC."""
    dcs = np.arange(len(most))
    return Tally(
        stops, most, np.full(len(most), network.money_scale / 2), np.column_stack([dcs, dcs])
    )


def senders_needed(problem: Problem, binds: Flags) -> Flags:
    """By lane, end and kind: whether that round trip needs a column. One free fleet is enough."""
    dcs, ends = problem.dcs, problem.ends
    is_free = ~(binds[:dcs, None] | binds[dcs:].reshape(dcs, -1))[ends]
    sends = np.minimum(problem.kind_fleet, problem.fleet[:, None])[ends] > 0
    sends &= problem.most_round_trips[:, None] > 0
    sends[:, 0] &= is_free[:, 0] | ~is_free[:, 1]
    sends[:, 1] &= ~is_free[:, 0]
    return sends
