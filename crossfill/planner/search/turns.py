"""Gives the search's work to its two methods, by how well each suits the part and has done."""

from collections.abc import Callable

import numpy as np

from crossfill.planner.costing import Priced
from crossfill.planner.jobs import Hint, Job
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem
from crossfill.planner.search.by_cases.rebuilds import Rebuilds
from crossfill.planner.search.by_trucks.restarts import Restarts
from crossfill.planner.search.route_edits import roads_of
from crossfill.planner.stop_signals import Signals

BY_TRUCKS, BY_CASES = 0, 1
FEW_LOADS, MANY_LOADS = 10, 40
"""To a truck. The search by cases suits the first, and is not tried beyond the second."""
NOTICEABLE = 1e-4
"""The least share of the cost that counts as a gain."""
PATIENCE = 8
"""Runs without gain after which the search may rest, if its plan is nearly proven."""


class Search:
    def __init__(self, problem: Problem, network: Network, signals: Signals) -> None:
        roads, self._problem = roads_of(problem), problem
        self._by_trucks = Restarts(problem, network, roads, signals)
        self._by_cases = Rebuilds(problem, network, roads, signals)
        self._runs = self._runs_done = self._last_gain = 0
        self._best_cost = np.inf
        self._work, self._wins = np.zeros((2, 2))
        for start in problem.starts:
            self._by_trucks.suggest(start)

    @property
    def runs_out(self) -> int:
        return self._runs - self._runs_done

    @property
    def runs_since_gain(self) -> int:
        return self._runs_done - self._last_gain

    @property
    def deserved_share(self) -> float:
        """Of the part's work. It falls while the search finds nothing better."""
        least = 0.12 if self._problem.max_stops == 2 else 0.4
        return float(
            np.clip(0.75 * (self._last_gain + 8) / (self._runs_done + 1) - 0.2, least, 0.75)
        )

    def loses_to_whole_cases(self, best: Priced) -> bool:
        """Whether the best trucks would cost noticeably less if their loads could split."""
        elite = self._by_trucks.elite
        return bool(elite) and elite[0].estimate < (1 - NOTICEABLE) * best.cost

    def may_rest(self, gap: float) -> bool:
        patience = PATIENCE if gap < 0.002 else 40 * PATIENCE + 2 * self._last_gain
        return self._runs > self._last_gain + patience

    def take_hint(self, hint: Hint) -> None:
        self._by_trucks.take_hint(hint)
        self._by_cases.take_hint(hint)

    def next_job(self, best: Priced, on_result: Callable[[Priced | None], None]) -> Job | None:
        self._best_cost = min(self._best_cost, best.cost)
        share = self._share_by_cases(best)
        first = BY_CASES if self._work[BY_CASES] < share * (self._work.sum() + 1) else BY_TRUCKS
        return self._job(first, best, on_result) or (
            self._job(1 - first, best, on_result) if share else None
        )

    def _share_by_cases(self, best: Priced) -> float:
        plan = best.schedule
        loads = len(plan.sku) / max(1, plan.routes)
        if loads > MANY_LOADS or len(plan.sku) > 20_000:
            return 0.0
        odds = (8 if loads < FEW_LOADS else 0.1) / (1 if self._problem.max_stops == 2 else 6)
        odds *= (0.5 + self._wins[BY_CASES]) / (0.5 + self._wins[BY_TRUCKS])
        return odds / (1 + odds)

    def _job(
        self, method: int, best: Priced, on_result: Callable[[Priced | None], None]
    ) -> Job | None:
        def learn(found: Priced | None) -> None:
            self._runs_done += 1
            if found and found.cost < (1 - NOTICEABLE) * self._best_cost:
                self._best_cost, self._last_gain = found.cost, self._runs_done
                self._wins *= 0.7
                self._wins[method] += 1
                if method == BY_CASES:
                    self._by_trucks.suggest(found.schedule)
            on_result(found)

        job = (self._by_cases if method == BY_CASES else self._by_trucks).next_job(best, learn)
        if job:
            self._runs += 1
            self._work *= 0.97
            self._work[method] += job.work
        return job
