"""Tours as the hops that trucks drive, for routes too many to list.

Each hop is a column and a gate, and as many trucks reach a DC as leave it. That leaves out the
window, the number of stops and the fleets, and lets a case stay aboard for any distance.
"""

from dataclasses import replace

import numpy as np

from crossfill.planner.bound.supply import Tally, Trucks, calls_at_dcs, lane_scale, supply_of
from crossfill.planner.bound.tours.listing import most_trucks
from crossfill.planner.bound.tours.rides import Arcs, rides_of
from crossfill.planner.bound.tours.routes import Routes
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem


def by_hops(problem: Problem, network: Network) -> Routes:
    dcs, legs, enough = problem.dcs, np.arange(2 * problem.lanes), most_trucks(problem)
    leg, kind = np.divmod(np.arange(len(legs) * problem.kinds), problem.kinds)
    ends = np.column_stack([problem.origin, problem.destination])
    cost = problem.truck_cost[leg // 2] / 2 * problem.cost_factor[kind]
    trucks = Trucks(ends[leg, 0], kind, cost, np.zeros(dcs * (1 + problem.kinds), bool))
    most, scale = problem.max_trucks.clip(0, enough), lane_scale(network) / 2
    calls = calls_at_dcs(network, ends[leg, 1:], np.full(dcs, enough))
    balance = replace(calls, members=ends[leg], sign=np.array([-1.0, 1.0]))
    tallies = [Tally(leg[:, None], most[legs // 2], scale[legs // 2], ends), balance, calls]
    aboard_at, sets_out = 2 * dcs + np.arange(dcs), 3 * dcs + 2 * legs
    arrives = sets_out + 1
    arcs = [
        Arcs(dcs + problem.origin, sets_out, legs),
        Arcs(problem.origin, sets_out, legs),
        Arcs(aboard_at[problem.origin], sets_out, legs),
        Arcs(sets_out, arrives, legs, room=legs),
        Arcs(arrives, problem.destination),
        Arcs(arrives, aboard_at[problem.destination]),
    ]
    supply = supply_of(problem, trucks, leg[:, None], legs, len(legs), tallies)
    rides = rides_of(3 * dcs + 2 * len(legs), arcs)
    return Routes(network, supply, rides, None, kind, np.full(len(leg), enough))
