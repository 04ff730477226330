"""Chooses where each run of the annealer starts, how hot it is and how long it lasts."""

from collections.abc import Callable

import numpy as np

from crossfill.planner.arrays import Counts
from crossfill.planner.costing import Priced
from crossfill.planner.jobs import Hint, Job
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.pooled.truck_layouts import Layout, Trucks, trucks_in
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule, padded, stop_counts
from crossfill.planner.search.by_trucks.one_run import Run, differences, rounded, run_annealer
from crossfill.planner.search.route_edits import Roads
from crossfill.planner.stop_signals import Signals

ELITE = 6
DCS_IN_FOCUS = 13
FEW_LANES = 100
"""Below it, a fresh start is cheap enough to be tried now and then."""
MOST_WORK = 1e8
"""For a run of length 1. A run that it cuts short starts cooler, so as to settle in time."""
FIRST_WORK = 7e7
"""The same for the first run, so that a large part has a fair plan early."""
TOUR_EFFORT = 3
"""How many times longer a run is with tours."""
HINTED_TOURS = 256


class Restarts:
    def __init__(self, problem: Problem, network: Network, roads: Roads, signals: Signals) -> None:
        self.problem, self.network, self._roads, self._signals = problem, network, roads, signals
        self.elite: list[Layout] = []
        self._runs, self._has_annealed = 0, False
        self._dice = np.random.default_rng(0)
        self._patches: list[Trucks] = []
        self._hint: Hint | None = None
        self._suggested: list[Trucks] = []
        self._seen: set[frozenset] = set()
        self._promise = np.ones((problem.lanes, problem.kinds))
        self._hinted = np.zeros((0, 1 + problem.max_stops), np.int64)
        self._premium = np.zeros(problem.dcs)
        self._load_work = 25 * len(network.shortage_dc) + 20 * problem.lanes
        self._slowness = min(2.0, 1 + len(network.shortage_dc) / 70_000)
        """Each step takes longer once the loads outgrow the processor's cache."""

    def suggest(self, schedule: Schedule) -> None:
        """Have its trucks loaded, as far as they can run."""
        trucks = schedule.trucks.astype(float)
        self._suggest(rounded(self.problem, schedule.stops, schedule.kind, trucks, 0.5))

    def _suggest(self, trucks: Trucks) -> None:
        if (key := frozenset(trucks.items())) not in self._seen:
            self._seen.add(key)
            self._suggested.append(trucks)

    def take_hint(self, hint: Hint) -> None:
        """Favour the routes that a relaxation uses, and try its trucks if they are whole."""
        problem, self._hint = self.problem, hint
        if hint.is_root:
            self._premium = hint.fleet_price.copy()
        is_tour, trucks = stop_counts(hint.stops) > 2, np.zeros_like(self._promise)
        lanes = problem.lanes_of(hint.stops)[:, 0]
        np.add.at(trucks, (lanes[~is_tour], hint.kind[~is_tour]), hint.trucks[~is_tour])
        used = np.minimum(1, (0.15 if problem.max_stops == 2 else 0.5) + 3 * trucks)
        self._promise = used if hint.is_root else 0.9 * self._promise + 0.1 * used
        if (weight := hint.trucks.clip(0, 1) * is_tour).any():
            drawn = self._dice.choice(len(weight), HINTED_TOURS, p=weight / weight.sum())
            stops = padded(hint.stops[drawn], problem.max_stops)
            self._hinted = np.column_stack([hint.kind[drawn], stops])
        if np.abs(hint.trucks - np.rint(hint.trucks)).max(initial=0) < 0.1:
            self._suggest(rounded(problem, hint.stops, hint.kind, hint.trucks, 0.5))

    def next_job(self, best: Priced, on_result: Callable[[Priced | None], None]) -> Job | None:
        run = self._next_run(best)
        if run is None:
            return None

        def absorb(result: tuple[Layout, Priced | None]) -> None:
            self._learn(run, result[0])
            on_result(result[1])

        return Job(
            lambda: run_annealer(self.problem, self.network, self._roads, run, self._signals),
            absorb,
            work=self._slowness * (run.work + 12 * self._load_work) + 1e5,
        )

    def _learn(self, run: Run, layout: Layout) -> None:
        if layout.estimate < run.start.estimate < np.inf:
            self._patches = [differences(run.start.trucks, layout.trucks), *self._patches[:ELITE]]
        if all(layout.trucks != known.trucks for known in self.elite):
            self.elite = sorted([*self.elite, layout], key=lambda known: known.estimate)[:ELITE]

    def _next_run(self, best: Priced) -> Run | None:
        """A suggestion as it is, a fresh start from the relaxation, or part of the best redone."""
        problem, dice, hint = self.problem, self._dice, self._hint
        focus, length = np.arange(problem.dcs), min(6, 1 + 0.3 * self._runs)
        has_tours, is_fresh = (
            problem.max_stops > 2,
            problem.lanes < FEW_LANES and dice.random() < 0.25,
        )
        if self._suggested:
            start, hottest, length = self._priced_by_hint(self._suggested.pop()), 0.02, 0
        elif hint and not has_tours and (is_fresh or not self.elite or self._runs < 2):
            above = dice.uniform(0.2, 0.4) + dice.uniform(-0.1, 0.1, len(hint.kind))
            start = self._priced_by_hint(
                rounded(problem, hint.stops, hint.kind, hint.trucks, above)
            )
            hottest = 0.07
        elif hint or has_tours:
            start = self.elite[0] if self.elite else Layout(trucks_in(best.schedule))
            hottest = 0.04 * 6 ** dice.random()
            focus = self._dcs_around(int(dice.integers(problem.dcs)))
        else:
            return None
        self._runs += 1
        thorough = (
            min(len(focus) * problem.lanes / problem.dcs, 2.4 * len(focus), 60) * self._load_work
        )
        thorough *= TOUR_EFFORT if has_tours else 1
        is_first = not self._has_annealed and length > 0
        self._has_annealed |= is_first
        affordable = min(1.0, (FIRST_WORK if is_first else MOST_WORK) / thorough)
        premium = self._premium[problem.ends].min(axis=1)
        premium = np.average(premium, weights=self._promise.sum(axis=1)) / self.network.money_scale
        return Run(
            start=start,
            patches=tuple(self._patches) if start.estimate < np.inf else (),
            donors=tuple(known.trucks for known in self.elite if known is not start),
            promise=self._promise,
            hinted=self._hinted,
            premium=self._premium,
            focus=focus,
            resizes=start.estimate == np.inf or self._runs % 3 == 0,
            hottest=max(0.02, hottest * affordable**0.7 * (1 + premium / 2)),
            work=int(length * thorough * affordable),
            seed=self._runs,
            finish_below=best.cost,
        )

    def _priced_by_hint(self, trucks: Trucks) -> Layout:
        if self._hint is None or (price := self._hint.room_price) is None:
            return Layout(trucks)
        lane_between = self.problem.lane_between
        return Layout(trucks, {route: price[lane_between[route[1:]]] for route in trucks})

    def _dcs_around(self, centre: int) -> Counts:
        problem = self.problem
        away = np.full(problem.dcs, np.inf)
        away[centre] = 0
        lengths = np.repeat(problem.truck_cost, 2) + 0.01 * self.network.money_scale
        for _ in range(8):
            np.minimum.at(away, problem.destination, away[problem.origin] + lengths)
        return np.argsort(away, kind="stable")[:DCS_IN_FOCUS].copy()
