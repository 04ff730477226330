"""Plans a night's parts within one time limit."""

import threading
import time
from collections.abc import Callable, Sequence

import numpy as np

from crossfill.planner.cbc import Cbc, SolverLost
from crossfill.planner.costing import cost_of, senders, without_idle_trucks
from crossfill.planner.model import Model
from crossfill.planner.problem import Problem, Schedule
from crossfill.planner.program import Request
from crossfill.planner.solution import Options, Progress, Solution, relative_gap


def warm_up() -> None:
    from crossfill.planner.fleet import assign_trucks  # noqa: F401


def solve(problem: Problem, options: Options) -> Solution:
    started = time.monotonic()
    cbc = Cbc()
    timer = threading.Timer(options.time_limit_seconds + 20, cbc.cancel)
    timer.daemon = True
    timer.start()
    found, bound = [Schedule.empty(problem.lanes), *problem.starts], 0.0
    try:
        if problem.skus and problem.skus * problem.lanes < 100_000:
            model = Model(problem, np.zeros(problem.lanes, np.int64), problem.useful_trucks)
            small = len(model.cases) < 2000
            whole = np.append(model.trucks, model.cases) if small else model.trucks
            answer = cbc.solve(Request(model.program, whole, options.time_limit_seconds + 10))
            bound = max(0.0, answer.lower_bound)
            if answer.values is not None:
                schedule = model.schedule_of(answer.values)
                odd = np.abs(answer.values - np.rint(answer.values))[model.cases] > 1e-6
                found.append(schedule.where(~np.isin(schedule.sku, model.sku[odd])))
    except SolverLost:
        pass
    timer.cancel()
    best = min((without_idle_trucks(problem, s) for s in found), key=lambda s: cost_of(problem, s))
    cost, sent = cost_of(problem, best), senders(problem, best.trucks)
    assert sent is not None
    status = "optimal" if relative_gap(cost, bound) <= options.target_gap + 1e-9 else "time_limit"
    return Solution(best, sent, cost, min(bound, cost), status, time.monotonic() - started)


class Planning:
    def __init__(
        self,
        problems: Sequence[Problem],
        options: Options,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.problems, self.options = problems, options

    def __enter__(self) -> "Planning":
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def solution(self, number: int) -> Solution:
        return solve(self.problems[number], self.options)
