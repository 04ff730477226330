"""Solves a night's parts on the cluster. The workers get each part as arrays."""

import threading
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from crossfill.planner import Options, Planning, Problem, Solution
from crossfill.planner.scheduling.cluster_worker import solve_all
from crossfill.tasks.cluster import Cluster, ClusterError, fell_back

SPARE_SECONDS = 120.0
"""Beyond the time limit: a new worker first compiles the planner."""


class RemotePlanning:
    """Like the planner's `Planning`, but on the cluster for as long as that delivers."""

    def __init__(
        self, cluster: Cluster, problems: Sequence[Problem], options: Options, on_one_worker: bool
    ) -> None:
        self._cluster, self._problems, self._options = cluster, problems, options
        numbers = list(range(len(problems)))
        self._groups = [numbers] if on_one_worker else _share_out(problems, cluster.slots)
        # A part that has the cluster to itself may use all of its worker's threads.
        share = 1 if on_one_worker else cluster.slots // max(1, len(self._groups))
        self._cores = options.cores or max(1, min(share, *cluster.threads))
        self._stack, self._lock = ExitStack(), threading.Lock()
        self._here: dict[int, Planning] = {}
        self._is_open = True
        self.warnings: list[str] = []

    def __enter__(self) -> "RemotePlanning":
        options = replace(self._options, cores=self._cores)
        self._jobs = [
            self._cluster.submit(solve_all, [self._problems[number] for number in group], options)
            for group in self._groups
        ]
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._is_open = False
            for job in self._jobs:
                job.cancel()
            self._stack.close()

    def solution(self, number: int) -> Solution:
        """Wait for a part's solution, from any thread."""
        index = next(index for index, group in enumerate(self._groups) if number in group)
        place = self._groups[index].index(number)
        # Time to queue behind another job, and to start again after a lost worker.
        patience = 3 * self._options.time_limit_seconds + SPARE_SECONDS
        try:
            return self._jobs[index].result(patience)[place]
        except ClusterError as error:
            return self._plan_here(index, error).solution(place)

    def _plan_here(self, index: int, error: ClusterError) -> Planning:
        with self._lock:
            if not self._is_open:
                raise error
            if index not in self._here:
                self.warnings.append(fell_back(error))
                problems = [self._problems[number] for number in self._groups[index]]
                self._here[index] = self._stack.enter_context(Planning(problems, self._options))
            return self._here[index]


def _share_out(problems: Sequence[Problem], slots: int) -> list[list[int]]:
    """At most one group of parts for each slot, so that all run at once within the time limit."""
    sizes = [problem.skus * problem.lanes + 1 for problem in problems]
    groups: list[list[int]] = [[] for _ in range(min(slots, len(problems)))]
    for number in sorted(range(len(problems)), key=lambda number: -sizes[number]):
        min(groups, key=lambda group: sum(sizes[member] for member in group)).append(number)
    return groups
