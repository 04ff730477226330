"""Every truck that a part could run, as columns."""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import UNLIMITED, Counts
from crossfill.planner.bound.supply import (
    NONE,
    Tally,
    Trucks,
    binding_fleets,
    lane_scale,
    senders_needed,
)
from crossfill.planner.costing import route_costs
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import padded, stop_counts
from crossfill.planner.tours import list_tours

MOST_COLUMNS = 60_000


@dataclass(frozen=True, eq=False)
class Listing:
    """By column."""

    stops: Counts
    trucks: Trucks
    most: Counts
    lane_use: Tally


def most_trucks(problem: Problem) -> int:
    """No truck of a best plan runs empty, and no case rides more legs than there are DCs."""
    return min(int(problem.movable.sum()) * problem.dcs, UNLIMITED)


def listing_of(problem: Problem, network: Network) -> Listing | None:
    """None if the routes are too many."""
    tours, enough = list_tours(problem, MOST_COLUMNS // problem.kinds), most_trucks(problem)
    if tours is None:
        return None
    binds = binding_fleets(problem, np.full(problem.kind_fleet.shape, enough))
    lane, end, trip_kind = np.nonzero(senders_needed(problem, binds))
    trips = np.column_stack([problem.ends[lane, end], problem.ends[lane, 1 - end]])
    tour, tour_kind = np.nonzero(problem.kind_fleet[tours[:, 0]])
    stops = np.vstack([padded(trips, problem.max_stops), tours[tour]])
    kind = np.concatenate([trip_kind, tour_kind])
    lanes = problem.lanes_of(stops)
    lanes[stop_counts(stops) == 2, 1] = NONE
    return Listing(
        stops=stops,
        trucks=Trucks(stops[:, 0], kind, route_costs(problem, stops, kind), binds),
        most=np.concatenate(
            [problem.most_round_trips[lane, trip_kind], np.full(len(tour), enough)]
        ),
        lane_use=Tally(
            lanes, problem.max_trucks.clip(0, enough), lane_scale(network), problem.ends
        ),
    )
