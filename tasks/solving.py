"""Solves a night's parts, on this machine or on the cluster, with a task to show for each."""

import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Protocol

from prefect import get_run_logger
from prefect.futures import PrefectFuture

from crossfill.interrupts import stop_if_interrupted
from crossfill.night.inputs import NightInputs
from crossfill.night.parts import Part
from crossfill.pipeline import planner_options
from crossfill.planner import Planning, Progress, Solution
from crossfill.tasks.cluster import Cluster
from crossfill.tasks.cluster_planning import RemotePlanning
from crossfill.tasks.step import step


class Solving(Protocol):
    """Parts that are being solved in the background."""

    def solution(self, number: int) -> Solution: ...


def start_solving(
    inputs: NightInputs,
    parts: Sequence[Part],
    cluster: Cluster | None,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    on_one_worker: bool = False,
) -> AbstractContextManager[Solving]:
    """Solve the parts within the night's one time limit, until the block ends."""
    problems, options = [part.problem for part in parts], planner_options(inputs)
    if cluster is None:
        return Planning(problems, options, on_progress)
    return RemotePlanning(cluster, problems, options, on_one_worker)


def solve_parts(solving: Solving, parts: Sequence[Part]) -> tuple[list[Solution], list[str]]:
    """Follow each part in a task of its own. Return the solutions, and the cluster's faults."""
    futures = [solve.submit(part, solving, number) for number, part in enumerate(parts)]
    solutions = [_result(future) for future in futures]
    return solutions, solving.warnings[:1] if isinstance(solving, RemotePlanning) else []


def _result(future: PrefectFuture[Solution]) -> Solution:
    """Wait in short turns: a signal that comes just as a wait begins does not end that wait."""
    done = threading.Event()
    future.add_done_callback(lambda _: done.set())
    while not done.wait(0.25):
        stop_if_interrupted()
    return future.result()


@step("solve", "solve {part.name}")
def solve(part: Part, solving: Solving, number: int) -> Solution:
    """Wait for one part's best plan and its proven bound."""
    solution = solving.solution(number)
    get_run_logger().info(
        f"{', '.join(part.dcs)}: cost {solution.cost:,.2f}, lower bound "
        f"{solution.lower_bound:,.2f}, {solution.status} after {solution.seconds:.1f} s."
    )
    return solution
