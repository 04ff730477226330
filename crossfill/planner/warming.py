"""Compiles or loads the kernels before any clock starts."""

import gc
import threading
from collections.abc import Callable

import numpy as np

from crossfill.compiling import was_compiled_now
from crossfill.planner.bound import floors
from crossfill.planner.exact.cbc import start_spare_worker
from crossfill.planner.jobs import Hint
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.problem import Problem
from crossfill.planner.search.by_cases.rebuilds import Rebuilds
from crossfill.planner.search.by_trucks.restarts import Restarts
from crossfill.planner.search.first_plan import first_plan
from crossfill.planner.search.route_edits import roads_of, seed_dice
from crossfill.planner.stop_signals import Signals

_lock = threading.Lock()
_is_warm = False


def _one_lane() -> Problem:
    """Two DCs, and more goods than their one truck holds."""
    one, pair = np.ones(1), np.ones(2, np.int64)
    return Problem(
        fleet=pair,
        kind_fleet=pair[:, None],
        region=pair,
        ends=np.array([[0, 1]]),
        truck_cost=one,
        hours=one,
        max_trucks=pair[:1],
        is_routine=np.zeros(1, bool),
        window=1.0,
        max_stops=2,
        capacity=np.ones((1, 2)),
        cost_factor=one,
        size=np.array([[0.125, 0.0]]),
        handling=0.1 * one,
        case_value=2 * one,
        is_required=np.zeros(1, bool),
        surplus=np.array([[9, 0]]),
        holding=np.array([[9, 0]]),
        shortage=np.array([[0, 9]]),
        remainder_value=np.zeros((1, 2)),
        baseline_cost=18.0,
    )


def _run_each_kernel(on_compiling: Callable[[], None]) -> None:
    seed_dice(0)
    if was_compiled_now(seed_dice):
        on_compiling()
    problem = _one_lane()
    network, roads = lay_out(problem), roads_of(problem)
    plan = first_plan(problem, network)
    for method in (Restarts, Rebuilds):
        search = method(problem, network, roads, Signals())
        search.take_hint(Hint(problem.ends, np.zeros(1, np.int64), np.ones(1), np.zeros(2), True))
        if job := search.next_job(plan._replace(cost=np.inf), lambda _: None):
            job.run()
    floors.warm_up(problem)


def warm_up(on_compiling: Callable[[], None] = lambda: None) -> None:
    """Run every kernel once. That takes about a minute on a new install, and then a moment."""
    global _is_warm
    with _lock:
        if _is_warm:
            return
        start_spare_worker()
        was_collecting = gc.isenabled()
        gc.disable()  # The compiler makes millions of objects, and collecting them is slow.
        try:
            _run_each_kernel(on_compiling)
        finally:
            if was_collecting:
                gc.enable()
        _is_warm = True


if __name__ == "__main__":
    warm_up()
