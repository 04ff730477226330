"""Plans a night's parts within one time limit."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import replace

from crossfill.planner.bound.floors import free_trucks_floor
from crossfill.planner.problem import Problem
from crossfill.planner.scheduling.cores import usable_cores
from crossfill.planner.scheduling.stages import joined, simpler_pieces, spans_regions
from crossfill.planner.scheduling.threads import Threads
from crossfill.planner.solution import Options, Progress, Solution
from crossfill.planner.warming import warm_up

REGIONAL_SHARE = 0.4
"""Of the time limit, for planning regions alone before a part that spans them."""
ROUND_TRIP_SHARE = 0.15
"""The same, for planning round trips before tours."""
START_GAP = 0.005
"""A plan that is only to be started from need not be proven closer."""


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
        self._all_threads: list[Threads] = []
        self._last_threads: Future[Threads] = Future()
        self._is_cancelled = False
        self._baseline_cost = sum(each.baseline_cost - each.required_value for each in problems)

    def __enter__(self) -> "Planning":
        if any(problem.skus and problem.lanes for problem in self._problems):
            warm_up(self._tell_of_compiling)
        self._began = time.monotonic()
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._is_cancelled = True
        for threads in self._all_threads:
            threads.fail(CancelledError())
        self._thread.join()

    def solution(self, number: int) -> Solution:
        """Wait until that part is planned. Any thread may ask."""
        return self._last_threads.result().solution(number)

    def _threads_for(self, problems: Sequence[Problem], least_gap: float = 0.0) -> Threads:
        target_gap = max(self._options.target_gap, least_gap)
        threads = Threads(problems, target_gap, self._options.cores or usable_cores())
        self._all_threads.append(threads)
        if self._is_cancelled:
            threads.fail(CancelledError())
        return threads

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
            floor = sum(
                max(0, free_trucks_floor(each) - each.unplanned_saving) for each in self._problems
            )
            threads = self._threads_for(self._with_starts(self._problems, 1.0, floor))
        except BaseException as error:
            self._last_threads.set_exception(error)
            return
        self._last_threads.set_result(threads)
        threads.work(self._left_of(1.0), self._tell)

    def _with_starts(
        self, problems: Sequence[Problem], share: float, floor: float
    ) -> list[Problem]:
        """Plan their simpler pieces first, in part of that share of the time."""
        pieces = [simpler_pieces(problem) for problem in problems]
        simpler = [piece.problem for own in pieces for piece in own]
        if not simpler:
            return list(problems)
        share *= REGIONAL_SHARE if any(map(spans_regions, problems)) else ROUND_TRIP_SHARE
        beyond = sum(each.baseline_cost for each in self._problems)
        beyond -= sum(each.baseline_cost for each in simpler)
        threads = self._threads_for(self._with_starts(simpler, share, floor), START_GAP)
        threads.work(self._left_of(share), lambda cost, _: self._tell(beyond + cost, floor))
        plans = (threads.solution(number).schedule for number in range(len(simpler)))
        return [
            replace(whole, starts=(*whole.starts, joined(own, [next(plans) for _ in own])))
            if own
            else whole
            for whole, own in zip(problems, pieces, strict=True)
        ]


def solve(problem: Problem, options: Options) -> Solution:
    """Plan one part alone."""
    with Planning([problem], options) as planning:
        return planning.solution(0)
