"""Compiles or loads the kernels before any clock starts."""

import threading
from collections.abc import Callable

import numpy as np

from crossfill.compiling import was_compiled_now
from crossfill.planner.bound.branching import Tree, visit
from crossfill.planner.costing import senders
from crossfill.planner.exact.cbc import start_spare_worker
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.problem import Problem
from crossfill.planner.search.one_run import Layout, Run, search
from crossfill.planner.stop_signals import Signals
from crossfill.planner.truck_homes import assign_trucks

_lock = threading.Lock()
_is_warm = False


def _one_lane() -> Problem:
    """Two DCs, and more goods than their one truck holds."""
    return Problem(
        fleet=np.array([1, 1]),
        region=np.array([0, 0]),
        ends=np.array([[0, 1]]),
        truck_cost=np.array([1.0]),
        max_trucks=np.array([1]),
        size=np.array([[0.25, 0.0]]),
        handling=np.array([0.1]),
        case_value=np.array([2.0]),
        surplus=np.array([[9, 0]]),
        holding=np.array([[9, 0]]),
        shortage=np.array([[0, 9]]),
        remainder_value=np.zeros((1, 2)),
        baseline_cost=18.0,
    )


def warm_up(on_compiling: Callable[[], None] = lambda: None) -> None:
    """Run every kernel once. That takes about a minute on a new install, and then a moment."""
    global _is_warm
    with _lock:
        if _is_warm:
            return
        start_spare_worker()
        problem, signals, trucks = _one_lane(), Signals(), np.ones(1, np.int64)
        network = lay_out(problem)
        senders(problem, trucks)
        if was_compiled_now(assign_trucks):
            on_compiling()
        run = Run(Layout(trucks), (), (), np.ones(1), np.ones(1), np.arange(2), 0.1, 1, 0, np.inf)
        search(problem, network, run, signals)
        if root := Tree(network).take():
            visit(network, root, np.inf, signals.stop)
        _is_warm = True


if __name__ == "__main__":
    warm_up()
