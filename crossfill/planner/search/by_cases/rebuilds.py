"""Chooses where each run of ruin and recreate starts, how hot it is and how long it lasts."""

from collections.abc import Callable

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.costing import Priced, priced, route_costs
from crossfill.planner.jobs import Hint, Job
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.finishing import dealt
from crossfill.planner.loading.single.cargo import Cargo
from crossfill.planner.loading.single.dealing import gather
from crossfill.planner.loading.single.plans import on_single_trucks, plan_of, refill_all
from crossfill.planner.loading.single.refill import NEW_SHARE, Chains
from crossfill.planner.loading.single.rules import rules_of
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule
from crossfill.planner.search.by_cases.rebuilding import new_rebuild, rebuild_often
from crossfill.planner.search.route_edits import Roads, seed_dice
from crossfill.planner.stop_signals import Signals

KNOBS = (2.5, 0.3, 1, 1, 0.1, 0.5, 0)
MOST_WORK = 1e8
LEGS_PER_WORK = 3


def _filled(problem: Problem, start: Schedule, seed: int, stop: Flags) -> tuple[Cargo, Chains]:
    """The start, with trucks added for each shortage in turn where that would nearly pay."""
    rules, spare = rules_of(problem), 2 * problem.dcs + start.routes // 2
    spare += 0 if start.routes else int(min(4 * problem.useful_trucks.min(), 2000))
    seed_dice(seed)
    cargo, chains = on_single_trucks(problem, start, spare)
    if not start.routes:
        chains.taste[NEW_SHARE] = 0.7
        order = np.random.default_rng(seed).permutation(len(rules.shortages))
        refill_all(rules, cargo, chains, order, stop)
    return cargo, chains


def built_greedily(problem: Problem) -> Priced:
    cargo, _ = _filled(problem, Schedule.empty(), 0, np.zeros(1, bool))
    gather(rules_of(problem), cargo)
    return priced(problem, plan_of(cargo.trucks, cargo.loads))


def rebuilt(
    problem: Problem,
    roads: Roads,
    start: Schedule,
    lane_bias: Amounts,
    heat: tuple[float, float],
    work: int,
    seed: int,
    signals: Signals,
) -> Priced:
    rules, (cargo, chains) = rules_of(problem), _filled(problem, start, seed, signals.stop)
    chains.lane_bias[:] = lane_bias
    rebuild = new_rebuild(rules, cargo, np.array(KNOBS, float))
    rebuild_often(rules, roads, cargo, chains, rebuild, heat, work, signals.stop)
    plan = plan_of(rebuild.best_trucks, rebuild.best_loads)
    return dealt(problem, plan, signals.hurry)


class Rebuilds:
    def __init__(self, problem: Problem, network: Network, roads: Roads, signals: Signals) -> None:
        self._problem, self._network, self._roads, self._signals = problem, network, roads, signals
        self._dice = np.random.default_rng(0)
        self._runs = 0
        self._lane_bias = np.ones(problem.lanes)

    def take_hint(self, hint: Hint) -> None:
        pass

    def next_job(self, best: Priced, on_result: Callable[[Priced | None], None]) -> Job:
        problem, plan, dice = self._problem, best.schedule, self._dice
        self._runs += 1
        costs = route_costs(problem, plan.stops, plan.kind)
        scale = float(costs.mean()) if costs.any() else self._network.money_scale
        work = int(
            min(MOST_WORK, 2000 * (len(self._network.shortage_dc) + 2) * 1.3 ** min(self._runs, 25))
        )
        heat = scale * 0.05 * 6 ** dice.random(), scale * 0.01
        run = plan, self._lane_bias, heat, work, self._runs
        return Job(
            lambda: rebuilt(problem, self._roads, *run, self._signals),
            on_result,
            LEGS_PER_WORK * work + 1e5,
        )
