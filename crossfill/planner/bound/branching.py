"""Branch and bound on truck counts, weakest branch first."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Amounts, Flags
from crossfill.planner.bound.gating import Cut, Gating, Limits
from crossfill.planner.bound.relaxation import Relaxation, samples_of
from crossfill.planner.bound.repricing import Prices, first_prices, fleet_prices
from crossfill.planner.jobs import Box, Hint, Job

ROOT_PASSES = (8, 16, 32, 48)
BRISK = 0.15
"""The root gets further visits while the last one raised it by this share of the gap left."""
BRANCH_PASSES = 16
MOST_REVISITS = 2
"""Extra visits to a branch whose trucks are all whole, after which only its open gates split it."""
MOST_BYTES = 200_000_000
"""For the prices of open branches. Beyond it, a branch keeps its parent's."""


@dataclass(frozen=True)
class Split:
    count: int
    is_upward: bool
    distance: float
    """From the parent's trucks in that count to the nearest that the branch allows."""
    parent_bound: float


@dataclass(frozen=True, eq=False)
class Branch:
    """The plans whose counts of trucks are within limits. None costs less than `bound`."""

    limits: Limits
    bound: float
    prices: Prices
    cut: Cut | None = None
    trucks: Amounts | None = None
    """The relaxation's, by column. None until the branch is visited."""
    visits: int = 0
    rise: float = 0.0
    """What its last visit added to its bound."""
    split: Split | None = None

    @property
    def is_root(self) -> bool:
        return self.split is None

    @property
    def passes(self) -> int:
        """For its next visit."""
        if self.is_root:
            return ROOT_PASSES[min(self.visits, len(ROOT_PASSES) - 1)]
        return BRANCH_PASSES << self.visits


def visit(gating: Gating, branch: Branch, cutoff: float, stop: Flags) -> Branch:
    """Raise a branch's bound."""
    relaxation = Relaxation(gating, branch.prices, branch.limits)
    if branch.is_root:
        age = sum(ROOT_PASSES[: branch.visits])
        paces = np.minimum(1.0, (4 / (age + 1 + np.arange(branch.passes))) ** 0.7)
    else:
        paces = np.geomspace(0.4, 0.05, branch.passes) / (1 + branch.visits)
    rehearsals = 0
    if samples_of(gating) > 2:
        rehearsals = len(paces) * (3 if branch.cut is None else 1) // 4
    for pace in paces[:rehearsals]:
        relaxation.rehearse(float(pace), stop)
    for number, pace in enumerate(paces[rehearsals:].tolist(), rehearsals + 1):
        relaxation.advance(pace, stop)
        if stop[0]:
            break
        is_due = number % 8 == 0 and number < len(paces)
        if is_due and relaxation.best_cut(finely=False).bound(branch.limits) >= cutoff:
            break
    if not relaxation.passes:
        return branch
    cut = relaxation.best_cut()
    if branch.cut is not None:
        mixes = [cut.mixed_with(branch.cut, share) for share in (0, 0.1, 0.25, 0.5, 0.75, 1)]
        cut = max(mixes, key=lambda mix: mix.bound(branch.limits))
    bound = max(branch.bound, cut.bound(branch.limits))
    return replace(
        branch,
        bound=bound,
        rise=bound - branch.bound,
        prices=relaxation.prices(),
        cut=cut,
        trucks=relaxation.trucks(),
        visits=branch.visits + 1,
    )


class Tree:
    """Every plan cheaper than `cutoff` lies in a branch that is waiting, out, or left."""

    def __init__(self, gating: Gating, stop: Flags) -> None:
        self.gating, self._stop = gating, stop
        self.cutoff = gating.network.baseline_cost
        self.visits = 0
        self._waiting: list[tuple[float, int, Branch]] = []
        self._out: list[Branch] = []
        self._left: list[Branch] = []
        self._order = itertools.count()
        self._bytes = 0
        most = gating.supply.most
        self._gains, self._distances = np.zeros((2, 2, len(most)))
        self._add(Branch(Limits(np.zeros_like(most), most), 0.0, first_prices(gating)))

    @property
    def bound(self) -> float:
        weakest = [branch for _, _, branch in self._waiting[:1]] + self._out + self._left
        return min([self.cutoff, *(branch.bound for branch in weakest)])

    @property
    def is_exhausted(self) -> bool:
        return not self._out and (not self._waiting or self._waiting[0][0] >= self.cutoff)

    def open_boxes(self) -> Sequence[Box]:
        """Every plan below the cutoff is in one of these."""
        branches = [branch for _, _, branch in self._waiting] + self._out + self._left
        narrowed = [self._narrowed(branch) for branch in branches if branch.bound < self.cutoff]
        return [Box(*self.gating.round_trips(each.limits), each.bound) for each in narrowed if each]

    def next_job(self, on_hint: Callable[[Hint], None]) -> Job | None:
        branch, cutoff = self._take(), self.cutoff
        if branch is None:
            return None

        def absorb(visited: Branch) -> None:
            self._give_back(branch, visited)
            if visited.trucks is not None:
                on_hint(self._hint(visited, visited.trucks))

        shortages = len(self.gating.network.shortage_dc)
        work = branch.passes * (self.gating.work_per_shortage * shortages + 30_000)
        return Job(lambda: visit(self.gating, branch, cutoff, self._stop), absorb, work)

    def _hint(self, branch: Branch, trucks: Amounts) -> Hint:
        fleet_price = fleet_prices(self.gating.supply, branch.prices.row)
        room_price = self.gating.room_on_lanes(branch.prices.row)
        return Hint(*self.gating.routes(trucks), fleet_price, branch.is_root, room_price)

    def _take(self) -> Branch | None:
        """The branch to visit next. It must be given back."""
        while self._waiting and self._waiting[0][0] < self.cutoff:
            weakest = heapq.heappop(self._waiting)[2]
            self._bytes -= weakest.prices.nbytes
            if (branch := self._narrowed(weakest)) is None:
                continue
            is_brisk = branch.rise > BRISK * (self.cutoff - branch.bound)
            is_rough = branch.trucks is None or (
                branch.is_root and (branch.visits < len(ROOT_PASSES) or is_brisk)
            )
            if not is_rough and self._split(branch):
                continue
            if is_rough or branch.visits <= MOST_REVISITS:
                self._out.append(branch)
                return branch
            if not self._split_on_open_gate(branch):
                self._left.append(branch)
        return None

    def _give_back(self, taken: Branch, visited: Branch) -> None:
        self._out.remove(taken)
        self.visits += 1
        if (split := visited.split) and visited.visits == 1:
            where = int(split.is_upward), split.count
            self._gains[where] += min(visited.bound, self.cutoff) - split.parent_bound
            self._distances[where] += split.distance
        if self._bytes > MOST_BYTES:
            visited = replace(visited, prices=taken.prices)
        self._add(visited)

    def _add(self, branch: Branch) -> None:
        if branch.bound < self.cutoff:
            self._bytes += branch.prices.nbytes
            heapq.heappush(self._waiting, (branch.bound, next(self._order), branch))

    def _narrowed(self, branch: Branch) -> Branch | None:
        """Without the counts that cannot beat the cutoff. None if that leaves no plan."""
        limits = branch.cut.narrowed(branch.limits, self.cutoff) if branch.cut else branch.limits
        tightened = self.gating.tightened(limits)
        return tightened and replace(branch, limits=tightened)

    def _split(self, branch: Branch) -> bool:
        """Split on the count that promises most on both sides, going by earlier splits."""
        assert branch.trucks is not None and branch.cut is not None
        supply, (fewest, most) = self.gating.supply, branch.limits
        trucks = supply.counted(branch.trucks).clip(fewest, most)
        below = np.minimum(trucks.astype(np.int64), most - 1)
        distances = np.stack([trucks - below, below + 1 - trucks])
        can_split = (fewest < most) & (distances.min(axis=0) > 0.01)
        if not can_split.any():
            return False
        scale = supply.scale
        usual = (self._gains.sum() + scale.mean()) / (
            (self._distances * scale).sum() + scale.mean()
        )
        rates = (self._gains + 0.3 * usual * scale) / (self._distances + 0.3)
        count = int(np.argmax(np.where(can_split, (rates * distances).prod(axis=0), -np.inf)))
        self._add_halves(branch, count, below[count], trucks[count])
        return True

    def _split_on_open_gate(self, branch: Branch) -> bool:
        """Prices can stall short of the cost of whole trucks, while a gate is free to shut."""
        assert branch.trucks is not None
        supply, (fewest, most) = self.gating.supply, branch.limits
        is_unforced = (supply.counted(branch.trucks) > 0.5) & (fewest == 0) & (most > 0)
        gates = np.flatnonzero(is_unforced[: supply.gates])
        if len(gates):
            self._add_halves(branch, int(gates[supply.scale[gates].argmax()]), 0, 1.0)
        return bool(len(gates))

    def _add_halves(self, branch: Branch, count: int, below: int, trucks: float) -> None:
        assert branch.cut is not None
        for is_upward in (False, True):
            limits = Limits(branch.limits.fewest.copy(), branch.limits.most.copy())
            (limits.fewest if is_upward else limits.most)[count] = below + is_upward
            split = Split(count, is_upward, abs(below + is_upward - trucks), branch.bound)
            bound = max(branch.bound, branch.cut.bound(limits))
            self._add(Branch(limits, bound, branch.prices, branch.cut, split=split))
