"""Chooses how hot each run of ruin and recreate is, how long it lasts, and its lanes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.costing import Priced, priced, route_costs
from crossfill.planner.jobs import Hint, Job
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.finishing import dealt
from crossfill.planner.loading.single.cargo import Cargo
from crossfill.planner.loading.single.cargo_rules import rules_of
from crossfill.planner.loading.single.dealing import gather
from crossfill.planner.loading.single.plans import on_single_trucks, plan_of, refill_all
from crossfill.planner.loading.single.refill import NEW_SHARE, Chains
from crossfill.planner.problem import NO_LANE, Problem
from crossfill.planner.schedule import Schedule
from crossfill.planner.search.by_cases.rebuilding import new_rebuild, rebuild_often
from crossfill.planner.search.route_edits import Roads, seed_dice
from crossfill.planner.stop_signals import Signals

FIRST_WORK, GROWTH, LAST_WORK = 2_000, 1.3, 600_000
"""For each shortage and DC. Each run is longer than the one before, up to the last."""
MOST_WORK = 1e8
COOLEST, HOTTEST, COLDEST = 0.02, 0.4, 0.002
"""Where runs start and end, as shares of the cost of the plan's mean truck."""


@dataclass(frozen=True)
class Rebuilding:
    start: Schedule
    """If it is empty, the run builds its own."""
    lane_bias: Amounts
    heat: tuple[float, float]
    mean_size: float
    """About how many trucks a round unloads."""
    work: int
    seed: int


def _loaded(
    problem: Problem, start: Schedule, lane_bias: Amounts, seed: int, stop: Flags
) -> tuple[Cargo, Chains]:
    """The start or, for an empty one, trucks for each shortage in turn where they nearly pay."""
    rules, spare = rules_of(problem), 2 * problem.dcs + start.routes // 2
    spare += 0 if start.routes else int(min(4 * problem.useful_trucks.max(), 2000))
    seed_dice(seed)
    cargo, chains = on_single_trucks(problem, start, spare)
    chains.lane_bias[:] = lane_bias
    if not start.routes:
        chains.taste[NEW_SHARE] = 0.7
        order = np.random.default_rng(seed).permutation(len(rules.shortages))
        refill_all(rules, cargo, chains, order, stop)
    return cargo, chains


def built_greedily(problem: Problem) -> Priced:
    cargo, _ = _loaded(problem, Schedule.empty(), np.ones(problem.lanes), 0, np.zeros(1, bool))
    gather(rules_of(problem), cargo)
    return priced(problem, plan_of(cargo.trucks, cargo.loads))


def rebuilt(problem: Problem, roads: Roads, run: Rebuilding, signals: Signals) -> Priced:
    rules = rules_of(problem)
    cargo, chains = _loaded(problem, run.start, run.lane_bias, run.seed, signals.stop)
    rebuild = new_rebuild(rules, cargo)
    figures = run.heat, run.mean_size, run.work
    rebuild_often(rules, roads, cargo, chains, rebuild, *figures, signals.stop)
    return dealt(problem, plan_of(rebuild.best_trucks, rebuild.best_loads), signals.hurry)


class Rebuilds:
    def __init__(self, problem: Problem, network: Network, roads: Roads, signals: Signals) -> None:
        self._problem, self._network, self._roads, self._signals = problem, network, roads, signals
        self._dice = np.random.default_rng(0)
        self._runs = 0
        self._opening = np.ones(problem.lanes)

    def take_hint(self, hint: Hint) -> None:
        if len(hint.kind):
            lanes = self._problem.lanes_of(hint.stops)[:, 0]
            trucks = hint.trucks[lanes != NO_LANE]
            self._opening[:] = np.bincount(lanes[lanes != NO_LANE], trucks, len(self._opening))

    def next_job(self, best: Priced, on_result: Callable[[Priced | None], None]) -> Job:
        """Mostly from the best plan. Half the runs shun the lanes that the relaxation does."""
        problem, plan, dice = self._problem, best.schedule, self._dice
        costs = route_costs(problem, plan.stops, plan.kind)
        scale = float(costs.mean()) if costs.any() else self._network.money_scale
        effort = min(LAST_WORK, FIRST_WORK * GROWTH ** min(self._runs, 99))
        self._runs += 1
        is_guided = dice.random() < 0.5
        is_fresh = is_guided and plan.routes <= problem.dcs and dice.random() < 0.5
        heat = COOLEST * (HOTTEST / COOLEST) ** (dice.random() * (0.3 if is_fresh else 1))
        run = Rebuilding(
            start=Schedule.empty() if is_fresh else plan,
            lane_bias=1 + is_guided * dice.uniform(0.2, 3) * (1 - self._opening.clip(0, 1)) ** 2,
            heat=(scale * heat, scale * COLDEST),
            mean_size=dice.uniform(1, 3),
            work=int(min(MOST_WORK, effort * (len(self._network.shortage_dc) + problem.dcs))),
            seed=self._runs,
        )
        work = 1.2 * run.work + 1e5
        return Job(lambda: rebuilt(problem, self._roads, run, self._signals), on_result, work)
