"""A quick plan, which is there for when time runs out at once."""

import numpy as np

from crossfill.planner.costing import Priced
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.finishing import dealt
from crossfill.planner.loading.pooled.fitting import fit
from crossfill.planner.loading.pooled.truck_layouts import holding, schedule_in, unloaded
from crossfill.planner.problem import Problem
from crossfill.planner.search.by_cases.rebuilds import built_greedily
from crossfill.planner.search.by_trucks.one_run import rounded

CHEAPEST_LANES = 4
FEW_SHORTAGES = 5_000


def first_plan(problem: Problem, network: Network) -> Priced:
    """A large truck on each DC's cheapest lanes, or else a truck wherever a shortage needs one."""
    kind = np.argmax((problem.most_round_trips > 0) * problem.capacity[:, 0], axis=1)
    legs = np.lexsort([np.repeat(problem.truck_cost, 2), problem.origin])
    rank = np.arange(len(legs)) - np.searchsorted(problem.origin[legs], problem.origin[legs])
    wanted = np.zeros(problem.lanes)
    wanted[legs[rank < CHEAPEST_LANES] // 2] = 1
    trucks = unloaded(rounded(problem, problem.ends, kind, wanted, 0.5), problem.max_stops)
    loading, at_once = holding(network, trucks, problem.max_stops), np.ones(1, bool)
    fit(network, loading, at_once)
    plan = dealt(problem, schedule_in(network, loading), at_once)
    return plan.or_cheaper(
        built_greedily(problem) if len(network.shortage_dc) < FEW_SHORTAGES else None
    )
