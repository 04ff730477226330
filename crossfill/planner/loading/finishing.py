"""From given trucks to a plan: pooled loads first, then one truck at a time."""

from dataclasses import replace

import numpy as np

from crossfill.planner.arrays import Flags
from crossfill.planner.costing import Priced, can_run, priced
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.pooled.fitting import fit, squeeze
from crossfill.planner.loading.pooled.trials import Loading
from crossfill.planner.loading.pooled.truck_layouts import (
    Layout,
    holding,
    layout_in,
    loaded,
    schedule_in,
    trucks_in,
)
from crossfill.planner.loading.single.cargo_rules import rules_of
from crossfill.planner.loading.single.dealing import gather
from crossfill.planner.loading.single.plans import on_single_trucks, plan_of, refill_all
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule

PRICE_NOISE = (0.0, 0.05, 0.1, 0.2)


def dealt(problem: Problem, schedule: Schedule, stop: Flags) -> Priced:
    """The schedule on single trucks, less what does not fit, and with the room left filled."""
    rules, (cargo, chains) = rules_of(problem), on_single_trucks(problem, schedule)
    density = problem.case_value / problem.size.max(axis=1).clip(1e-12)
    order = np.argsort(-density[rules.shortages[:, 0]], kind="stable")
    refill_all(rules, cargo, chains, order, stop)
    gather(rules, cargo)
    return priced(problem, plan_of(cargo.trucks, cargo.loads))


def finished(problem: Problem, network: Network, loading: Loading, stop: Flags) -> Priced:
    """A plan from a search's loading, which it spoils."""
    squeeze(network, loading, stop)
    fit(network, loading, stop)
    return dealt(problem, schedule_in(network, loading), stop)


def plan_from(problem: Problem, network: Network, schedule: Schedule, stop: Flags) -> Priced:
    """A plan on the schedule's trucks, even if its loads break a rule of stock or room.

    If the schedule is a plan already, this one costs no more.
    """
    if not can_run(problem, schedule.stops, schedule.kind, schedule.trucks):
        return Priced(schedule, np.inf)
    loading = holding(network, schedule, problem.max_stops)
    fit(network, loading, stop)
    rerouted = dealt(problem, schedule_in(network, loading), stop)
    return rerouted.or_cheaper(dealt(problem, schedule, stop))


def rival_loadings(
    problem: Problem, network: Network, pooled: Schedule, seed: int
) -> list[Schedule]:
    """What the SKUs would do on the same routes at nearby prices. These need not fit the trucks.

    `pooled` is as `Schedule.pooled` returns it, and the rivals number the routes as it does.
    """
    dice, rivals = np.random.default_rng(seed), []
    layout = Layout(trucks_in(pooled))
    for noise in PRICE_NOISE:
        prices = (layout.price or {}).items()
        noisy = {route: price * dice.lognormal(0, noise, price.shape) for route, price in prices}
        loading = loaded(network, replace(layout, price=noisy), problem.max_stops)
        rivals.append(schedule_in(network, loading))
        layout = layout if layout.price else layout_in(network, loading)
    return rivals
