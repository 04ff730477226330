"""Tours as the ordered pairs of DCs that they serve.

The gates are the pairs and the calls at each DC. A case passes a node for its pair, and then one
for arriving. There is room for each pair, into each DC and out of it.
"""

import numpy as np

from crossfill.planner.bound.supply import NONE, Tally, calls_at_dcs, supply_of
from crossfill.planner.bound.tours.listing import Listing, most_trucks
from crossfill.planner.bound.tours.rides import Arcs, rides_of
from crossfill.planner.bound.tours.routes import Routes
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import NO_STOP, next_stops


def by_pairs(problem: Problem, network: Network, listing: Listing) -> Routes:
    stops, dcs, enough = listing.stops, problem.dcs, most_trucks(problem)
    boards, last_hop = np.triu_indices(problem.max_stops)
    first, second = stops[:, boards], next_stops(stops)[:, last_hop]
    is_pair, pair = (second != NO_STOP) & (first != second), np.full(first.shape, NONE)
    codes, pair[is_pair] = np.unique((first * dcs + second)[is_pair], return_inverse=True)
    pairs = np.column_stack(np.divmod(codes, dcs))
    (origin, destination), count = pairs.T, len(pairs)
    tallies = [
        Tally(pair, np.full(count, enough), np.full(count, network.money_scale / 4), pairs),
        calls_at_dcs(network, stops, np.full(dcs, enough)),
        listing.lane_use,
    ]
    dc, number = np.arange(dcs), np.arange(count)
    into, out_of = count + dc, count + dcs + dc
    arrives, aboard = 2 * dcs + dc, 3 * dcs + number
    arcs = [
        Arcs(dcs + origin, aboard, number, out_of[origin]),
        Arcs(origin, aboard, number, out_of[origin]),
        Arcs(aboard, arrives[destination], number, room=number, source=origin),
        Arcs(arrives, dc, into, room=into),
    ]
    rooms = np.hstack(
        [pair, *(np.where(stops == NO_STOP, NONE, way[stops]) for way in (into, out_of))]
    )
    gate_of_room = np.concatenate([number, into, into])
    supply = supply_of(problem, listing.trucks, rooms, gate_of_room, count + dcs, tallies)
    rides = rides_of(3 * dcs + count, arcs)
    return Routes(network, supply, rides, stops, listing.trucks.kind, listing.most)
