"""Branch and bound on which lanes open, weakest branch first."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.thin.one_lane import market_of
from crossfill.planner.bound.thin.volume import BEST, MEMORY, STEP, Climb, climb
from crossfill.planner.jobs import Box, Hint, Job
from crossfill.planner.problem import Problem

ROOT_MEMORIES = (0.1, 0.05, 0.03, 0.02)
"""For each visit to the root: the weight of the newest slope."""
ROOT_ROUNDS, BRANCH_ROUNDS = 500, 120
ROUNDING = 1e-12
"""The share of the baseline that is given up to cover rounding errors."""
MOST_BYTES = 200_000_000
"""For the prices of open branches. There the tree ends."""


def suits(problem: Problem) -> bool:
    """Whether the part is thin enough for this relaxation to be worth a try."""
    shortages, lanes = int(np.count_nonzero(problem.wanted)), problem.lanes
    is_light = float((problem.movable @ problem.size).max(initial=0)) <= problem.dcs
    return is_light and lanes >= 12 and 0 < shortages <= 3 * lanes and shortages * lanes <= 2e7


@dataclass(frozen=True, eq=False)
class Choice:
    """The plans with trucks on some lanes, and on no others than `may_open`."""

    must_open: Flags
    may_open: Flags
    bound: float
    price: Amounts
    direction: Amounts
    opening: Amounts
    step: float = 0.1
    visits: int = 0
    is_root: bool = True


def visit(problem: Problem, choice: Choice, cutoff: float, rounds: int, stop: Flags) -> Choice:
    """Raise the bound, and settle each lane whose other choice alone would reach the cutoff."""
    lanes = np.flatnonzero(choice.may_open)
    market = market_of(problem, lanes, choice.must_open[lanes])
    state = np.zeros(3)
    state[STEP], state[MEMORY] = choice.step, ROOT_MEMORIES[choice.visits if choice.is_root else 0]
    prices = choice.price.copy(), choice.direction.copy()
    room = np.zeros((2, *choice.price.shape))
    own = Climb(*prices, choice.opening[lanes], np.zeros(len(lanes)), state, room[0], room[1])
    baseline = problem.baseline_cost * (1 - ROUNDING)
    climb(market, own, cutoff - baseline, rounds, stop)
    bound, surplus = baseline + state[BEST], own.earned - market.lane_cost
    is_settled = (bound + np.abs(surplus) >= cutoff) & ~market.is_forced
    must_open, may_open = choice.must_open.copy(), choice.may_open.copy()
    opening = np.zeros(problem.lanes)
    must_open[lanes[is_settled & (surplus > 0)]] = True
    may_open[lanes[is_settled & (surplus < 0)]] = False
    opening[lanes] = own.opening
    bound = max(bound, choice.bound)
    found = must_open, may_open, bound, *prices, opening * may_open
    return Choice(*found, state[STEP], choice.visits + 1, choice.is_root)


class LaneTree:
    """Some best plan costs `cutoff` or more, or lies in a choice that is waiting, out, or left."""

    def __init__(self, problem: Problem, stop: Flags) -> None:
        self._problem, self._stop = problem, stop
        self.cutoff = problem.baseline_cost
        self.visits = 0
        self._waiting: list[tuple[float, int, Choice]] = []
        self._out: list[Choice] = []
        self._left: list[Choice] = []
        self._order = itertools.count()
        may_open = problem.most_round_trips.sum(axis=1) > 0
        prices = np.zeros((2, np.count_nonzero(problem.wanted) + problem.skus, problem.dcs))
        self._most_waiting = MOST_BYTES // (prices.nbytes + 10 * problem.lanes)
        shut, opening = np.zeros_like(may_open), np.zeros(problem.lanes)
        self._add(Choice(shut, may_open, 0.0, prices[0], prices[1], opening))

    def _open(self) -> list[Choice]:
        return [choice for _, _, choice in self._waiting] + self._out + self._left

    @property
    def bound(self) -> float:
        weakest = [choice for _, _, choice in self._waiting[:1]] + self._out + self._left
        return min([self.cutoff, *(choice.bound for choice in weakest)])

    @property
    def is_exhausted(self) -> bool:
        return not self._out and not self._has_next()

    def _has_next(self) -> bool:
        """No other branch can raise the bound past one that was left."""
        ceiling = min([self.cutoff, *(choice.bound for choice in self._left)])
        return 0 < len(self._waiting) < self._most_waiting and self._waiting[0][0] < ceiling

    def open_boxes(self) -> Sequence[Box]:
        most = self._problem.most_round_trips
        is_only_kind = (most > 0) & (np.count_nonzero(most, axis=1) == 1)[:, None]
        return [
            Box(
                is_only_kind * each.must_open[:, None] * 1,
                most * each.may_open[:, None],
                each.bound,
            )
            for each in self._open()
            if each.bound < self.cutoff
        ]

    def next_job(self, on_hint: Callable[[Hint], None]) -> Job | None:
        choice, problem, cutoff = self._take(), self._problem, self.cutoff
        if choice is None:
            return None

        def absorb(visited: Choice) -> None:
            self._out.remove(choice)
            self.visits += 1
            self._add(visited)
            lanes = np.flatnonzero(visited.opening > 0.01)
            factors = np.where(problem.most_round_trips[lanes], problem.cost_factor, np.inf)
            trucks = problem.ends[lanes], factors.argmin(axis=1), visited.opening[lanes]
            on_hint(Hint(*trucks, np.zeros(problem.dcs), visited.is_root))

        rounds = ROOT_ROUNDS if choice.is_root else BRANCH_ROUNDS
        work = rounds * len(choice.price) * (choice.may_open.sum() / 12 + problem.dcs / 2)
        return Job(lambda: visit(problem, choice, cutoff, rounds, self._stop), absorb, work + 3e4)

    def _add(self, choice: Choice) -> None:
        if choice.bound < self.cutoff:
            heapq.heappush(self._waiting, (choice.bound, next(self._order), choice))

    def _take(self) -> Choice | None:
        while self._has_next():
            choice = heapq.heappop(self._waiting)[2]
            if choice.visits < (len(ROOT_MEMORIES) if choice.is_root else 1):
                self._out.append(choice)
                return choice
            self._split(choice)
        return None

    def _split(self, choice: Choice) -> None:
        """On the lane whose cost is most in doubt."""
        is_free = choice.may_open & ~choice.must_open
        doubt = np.minimum(choice.opening, 1 - choice.opening) * self._problem.truck_cost * is_free
        if not doubt.any():
            self._left.append(choice)
            return
        is_it = np.arange(len(doubt)) == doubt.argmax()
        child = replace(choice, step=0.05, visits=0, is_root=False)
        self._add(replace(child, must_open=choice.must_open | is_it))
        self._add(replace(child, may_open=choice.may_open & ~is_it))
