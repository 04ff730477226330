"""All that is proven about a part's cost: a floor at once, then the best of its relaxations."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

import numpy as np

from crossfill.planner.arrays import Flags
from crossfill.planner.bound.branching import Tree
from crossfill.planner.bound.islands.sharing import Islands, suits_islands
from crossfill.planner.bound.relaxation import ROUNDING
from crossfill.planner.bound.round_trips.lanes import Lanes
from crossfill.planner.bound.thin.lane_tree import LaneTree, suits
from crossfill.planner.bound.tours.by_hops import by_hops
from crossfill.planner.bound.tours.by_pairs import by_pairs
from crossfill.planner.bound.tours.listing import listing_of
from crossfill.planner.jobs import Box, Hint, Job
from crossfill.planner.kernel_input import Network, lay_out
from crossfill.planner.problem import Problem


class Method(Protocol):
    """A relaxation that is worked on one job at a time. `Bounds` says what each name means."""

    cutoff: float
    visits: int

    @property
    def bound(self) -> float: ...

    @property
    def is_exhausted(self) -> bool: ...

    def next_job(self, on_hint: Callable[[Hint], None]) -> Job | None: ...

    def open_boxes(self) -> Sequence[Box]: ...


def methods_for(problem: Problem, network: Network, stop: Flags) -> list[Method]:
    """The relaxations that are valid for this part, and worth a try."""
    if not (problem.skus and problem.lanes):
        return []
    if problem.max_stops > 2:
        if (listing := listing_of(problem, network)) is None:
            return [Tree(by_hops(problem, network), stop)]
        return [Tree(by_pairs(problem, network, listing), stop)] if len(listing.stops) else []
    if not problem.most_round_trips.any():
        return []
    thin: list[Method] = [LaneTree(problem, stop)] if suits(problem) else []
    islands: list[Method] = [Islands(problem, stop)] if suits_islands(problem) else []
    return [*thin, Tree(Lanes(problem, network), stop), *islands]


def free_trucks_floor(problem: Problem) -> float:
    """The cost if every spare case could reach any shortage for one handling."""
    spare = problem.surplus.sum(axis=1)
    whole = np.minimum(problem.shortage.sum(axis=1), spare)
    remainders = -np.sort(-problem.remainder_value) - problem.handling[:, None]
    is_filled = np.arange(problem.dcs) < (spare - whole)[:, None]
    saved = whole @ (problem.case_value - problem.handling).clip(0)
    saved += remainders[is_filled].clip(0).sum()
    return max(0.0, problem.baseline_cost - float(saved) * (1 + ROUNDING))


class Bounds:
    """Shares the work among the relaxations. The one that proves most gets most of it."""

    def __init__(self, problem: Problem, network: Network, stop: Flags) -> None:
        self._problem = problem
        self._floor = free_trucks_floor(problem)
        self._methods = methods_for(problem, network, stop)
        self._work = [0.0] * len(self._methods)
        self._hinting: dict[bool, set[int]] = {False: set(), True: set()}
        self.cutoff = problem.baseline_cost

    @property
    def cutoff(self) -> float:
        """The cost of the best plan. It may only fall once a job has been taken."""
        return self._cutoff

    @cutoff.setter
    def cutoff(self, cost: float) -> None:
        self._cutoff = cost
        for method in self._methods:
            method.cutoff = cost

    @property
    def bound(self) -> float:
        """No plan costs less. It is at most the cutoff."""
        return min(self.cutoff, max([self._floor, *(method.bound for method in self._methods)]))

    @property
    def visits(self) -> int:
        return sum(method.visits for method in self._methods)

    @property
    def is_exhausted(self) -> bool:
        """Whether no job is out, and none is to come."""
        return all(method.is_exhausted for method in self._methods)

    def next_job(self, on_hint: Callable[[Hint], None]) -> Job | None:
        """Several may be out at once. Absorbing one may call `on_hint`."""
        best = max((method.bound for method in self._methods), default=0.0)

        def turn(number: int) -> float:
            return self._work[number] * (1 if self._methods[number].bound == best else 8)

        for number in sorted(range(len(self._methods)), key=turn):
            if job := self._methods[number].next_job(partial(self._pass_on, number, on_hint)):
                self._work[number] += job.work
                return job
        return None

    def _pass_on(self, number: int, on_hint: Callable[[Hint], None], hint: Hint) -> None:
        """Of the relaxations that give hints of its kind, only the strongest is listened to."""
        (rivals := self._hinting[hint.is_root]).add(number)
        if self._methods[number].bound >= max(self._methods[each].bound for each in rivals):
            on_hint(hint)

    def open_boxes(self) -> Sequence[Box]:
        """Every plan below the cutoff is in one of these."""
        if self._methods:
            return max(self._methods, key=lambda method: method.bound).open_boxes()
        most = self._problem.most_round_trips
        return [Box(np.zeros_like(most), most, self.bound)] if self.bound < self.cutoff else []


def warm_up(problem: Problem) -> None:
    """Run each kernel once, on a problem of one lane."""
    network, stop = lay_out(problem), np.zeros(1, bool)
    others: list[Method] = [Tree(by_hops(problem, network), stop), LaneTree(problem, stop)]
    for method in methods_for(problem, network, stop) + others:
        if job := method.next_job(lambda hint: None):
            job.absorb(job.run())
