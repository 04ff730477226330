"""What each truck supplies and uses up, as the rows and columns of a linear program.

A column is a round trip of one kind, from one home. The rows are, in order: each lane's opening,
each leg's room in each measure, the fleets, and the most and the fewest of each count.
A count is what the tree branches on: a lane's trucks and, in a mixed fleet, those of each kind.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.bound.clearing import Columns
from crossfill.planner.problem import Problem

Figures = TypeVar("Figures", Counts, Amounts)


@dataclass(frozen=True, eq=False)
class Supply:
    problem: Problem
    columns: Columns
    column_of_entry: Counts
    trip: Counts
    """By column: lane · kinds + kind."""
    lane_of_need: Counts
    """By row of opening or room."""
    fleet: Counts
    """By fleet row: each DC's trucks, then those of each DC and kind."""
    most: Counts
    """By count."""
    lane_of_count: Counts

    @property
    def needs(self) -> int:
        return len(self.lane_of_need)

    @property
    def rows(self) -> int:
        return self.needs + len(self.fleet) + 2 * len(self.most)

    def by_kind(self, by_count: Figures) -> Figures:
        """By lane and kind, as a view."""
        problem = self.problem
        return by_count[-problem.lanes * problem.kinds :].reshape(-1, problem.kinds)

    def counted(self, trucks: Amounts) -> Amounts:
        """By count: the trucks of its columns."""
        problem = self.problem
        by_trip = np.bincount(self.trip, trucks, problem.lanes * problem.kinds)
        if problem.kinds == 1:
            return by_trip
        return np.concatenate([by_trip.reshape(-1, problem.kinds).sum(axis=1), by_trip])

    def net_costs(self, price: Amounts) -> Amounts:
        """By column: a truck's cost, less what it earns at these prices of the rows."""
        earned = self.columns.amount * price[self.columns.row]
        return self.columns.cost - np.bincount(self.column_of_entry, earned, len(self.trip))


def supply_of(problem: Problem) -> Supply:
    lanes, kinds, dcs = problem.lanes, problem.kinds, problem.dcs
    capacity = problem.measures.capacity * (1 + problem.load_slack)
    rooms, by_kind = 2 * capacity.shape[1], problem.most_round_trips
    most, lane_of_count = by_kind.ravel(), np.repeat(np.arange(lanes), kinds)
    if kinds > 1:
        most = np.concatenate([np.minimum(by_kind.sum(axis=1), problem.max_trucks), most])
        lane_of_count = np.concatenate([np.arange(lanes), lane_of_count])
    fleet = np.concatenate([problem.fleet, problem.kind_fleet.ravel()])
    wanted = np.zeros((dcs, kinds), np.int64)
    np.add.at(wanted, problem.ends, by_kind[:, None])
    binds = fleet < np.concatenate([wanted.sum(axis=1), wanted.ravel()])
    binds[dcs:] &= (problem.kind_fleet < problem.fleet[:, None]).ravel()

    is_free = ~(binds[:dcs, None] | binds[dcs:].reshape(dcs, kinds))[problem.ends]
    has_trucks = np.minimum(problem.kind_fleet, problem.fleet[:, None])[problem.ends] > 0
    sends = has_trucks & (by_kind > 0)[:, None]
    sends[:, 0] &= is_free[:, 0] | ~is_free[:, 1]
    sends[:, 1] &= ~is_free[:, 0]
    lane, end, kind = np.nonzero(sends)
    home, trip = problem.ends[lane, end], lane * kinds + kind

    needs = lanes * (1 + rooms)
    pools = np.column_stack([home, dcs + home * kinds + kind])
    counts = np.column_stack([lane, lanes + trip] if kinds > 1 else [lane])
    first_count = needs + len(fleet)
    blocks = [
        (lane[:, None], 1.0),
        (lanes + lane[:, None] * rooms + np.arange(rooms), np.tile(capacity[kind], 2)),
        (needs + pools, -1.0 * binds[pools]),
        (first_count + counts, -1.0),
        (first_count + len(most) + counts, 1.0),
    ]
    rows = np.hstack([row for row, _ in blocks])
    amounts = np.hstack([np.broadcast_to(amount, row.shape) for row, amount in blocks])
    column, place = np.nonzero(amounts)
    columns = Columns(
        start=np.searchsorted(column, np.arange(len(lane) + 1)),
        row=rows[column, place],
        amount=amounts[column, place],
        cost=problem.truck_cost[lane] * problem.cost_factor[kind],
    )
    lane_of_need = np.concatenate([np.arange(lanes), np.repeat(np.arange(lanes), rooms)])
    return Supply(problem, columns, column, trip, lane_of_need, fleet * binds, most, lane_of_count)
