"""Plans a night's parts within one time limit."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import replace

from crossfill.planner.problem import Problem
from crossfill.planner.scheduling.regions import joined, regional_pieces
from crossfill.planner.scheduling.threads import Crew
from crossfill.planner.solution import Options, Progress, Solution
from crossfill.planner.warming import warm_up

REGIONAL_SHARE = 0.4
"""Of the time limit, for planning regions alone before a part that spans them."""


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Planning:
    """Plans in the background from entry to exit. The clock starts once the kernels are ready."""

    def __init__(
        self,
        problems: Sequence[Problem],
        options: Options,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._problems, self._options, self._on_progress = problems, options, on_progress
        self._thread = threading.Thread(target=self._plan, daemon=True)
        self._crews: list[Crew] = []
        self._last_crew: Future[Crew] = Future()
        self._is_cancelled = False
        self._baseline_cost = sum(problem.baseline_cost for problem in problems)

    def __enter__(self) -> "Planning":
        if any(problem.skus and problem.lanes for problem in self._problems):
            warm_up(self._tell_of_compiling)
        self._began = time.monotonic()
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._is_cancelled = True
        for crew in self._crews:
            crew.fail(CancelledError())
        self._thread.join()

    def solution(self, number: int) -> Solution:
        """Wait until that part is planned. Any thread may ask."""
        return self._last_crew.result().solution(number)

    def _hire(self, problems: Sequence[Problem]) -> Crew:
        crew = Crew(problems, self._options.target_gap, self._options.cores or usable_cores())
        self._crews.append(crew)
        if self._is_cancelled:
            crew.fail(CancelledError())
        return crew

    def _left_of(self, share: float) -> float:
        return share * self._options.time_limit_seconds - (time.monotonic() - self._began)

    def _tell(self, cost: float, lower_bound: float) -> None:
        if self._on_progress:
            seconds = time.monotonic() - self._began
            self._on_progress(Progress(seconds, cost, lower_bound, self._baseline_cost))

    def _tell_of_compiling(self) -> None:
        if self._on_progress:
            cost = self._baseline_cost
            self._on_progress(Progress(0.0, cost, 0.0, cost, is_compiling=True))

    def _plan(self) -> None:
        try:
            crew = self._hire(self._with_regional_starts())
        except BaseException as error:
            self._last_crew.set_exception(error)
            return
        self._last_crew.set_result(crew)
        crew.work(self._left_of(1.0), self._tell)

    def _with_regional_starts(self) -> Sequence[Problem]:
        pieces = [regional_pieces(problem) for problem in self._problems]
        local = [piece.problem for own in pieces for piece in own]
        if not local:
            return self._problems
        beyond = self._baseline_cost - sum(problem.baseline_cost for problem in local)
        crew = self._hire(local)
        crew.work(self._left_of(REGIONAL_SHARE), lambda cost, _: self._tell(beyond + cost, 0.0))
        schedules = (crew.solution(number).schedule for number in range(len(local)))
        return [
            replace(
                whole, starts=(*whole.starts, joined(whole, own, [next(schedules) for _ in own]))
            )
            if own
            else whole
            for whole, own in zip(self._problems, pieces, strict=True)
        ]


def solve(problem: Problem, options: Options) -> Solution:
    """Plan one part alone."""
    with Planning([problem], options) as planning:
        return planning.solution(0)
