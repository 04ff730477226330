"""Branch and bound on truck counts, weakest branch first."""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.bound.relaxation import Cut, Relaxation
from crossfill.planner.bound.repricing import Prices, first_prices, lane_scale
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Amounts, Counts, Flags
from crossfill.planner.truck_homes import assign_trucks, new_assignment

ROOT_PASSES = (8, 16, 32, 48)
BRISK = 0.15
"""The root gets further visits while the last one raised it by this share of the gap left."""
BRANCH_PASSES = 16
MOST_REVISITS = 2
"""Extra visits to a branch whose trucks are all whole, after which it is left as it is."""
MOST_BYTES = 200_000_000
"""For the stock prices of open branches. Beyond it, a branch keeps its parent's."""


@dataclass(frozen=True)
class Split:
    lane: int
    is_upward: bool
    distance: float
    """From the parent's trucks on the lane to the nearest that the branch allows."""
    parent_bound: float


@dataclass(frozen=True, eq=False)
class Box:
    """The plans with `fewest` to `most` trucks on each lane. None costs less than `bound`."""

    fewest: Counts
    most: Counts
    bound: float

    @property
    def undecided_lanes(self) -> int:
        return int(np.count_nonzero(self.fewest < self.most))


def hull(boxes: Sequence[Box]) -> Box:
    """The smallest box that holds them all."""
    return Box(
        np.min([box.fewest for box in boxes], axis=0),
        np.max([box.most for box in boxes], axis=0),
        min(box.bound for box in boxes),
    )


@dataclass(frozen=True, eq=False)
class Branch(Box):
    prices: Prices
    cut: Cut | None = None
    trucks: Amounts | None = None
    """The relaxation's. None until the branch is visited."""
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


def visit(network: Network, branch: Branch, cutoff: float, stop: Flags) -> Branch:
    """Raise a branch's bound."""
    relaxation = Relaxation(network, branch.prices, branch.fewest, branch.most)
    if branch.is_root:
        age = sum(ROOT_PASSES[: branch.visits])
        paces = np.minimum(1.0, (4 / (age + 1 + np.arange(branch.passes))) ** 0.7)
    else:
        paces = np.geomspace(0.4, 0.05, branch.passes) / (1 + branch.visits)
    for number, pace in enumerate(paces.tolist(), 1):
        relaxation.advance(pace, stop)
        if stop[0]:
            break
        if number % 8 == 0 and relaxation.best_cut().bound(branch.fewest, branch.most) >= cutoff:
            break
    if not relaxation.passes:
        return branch
    cut = relaxation.best_cut()
    if branch.cut is not None:
        mixes = [cut.mixed_with(branch.cut, share) for share in (0, 0.1, 0.25, 0.5, 0.75, 1)]
        cut = max(mixes, key=lambda mix: mix.bound(branch.fewest, branch.most))
    bound = max(branch.bound, cut.bound(branch.fewest, branch.most))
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

    def __init__(self, network: Network) -> None:
        self.network = network
        self.cutoff = network.baseline_cost
        self.visits = 0
        self._waiting: list[tuple[float, int, Branch]] = []
        self._out: list[Branch] = []
        self._left: list[Branch] = []
        self._order = itertools.count()
        self._bytes = 0
        self._gains = np.zeros((2, len(network.truck_cost)))
        self._distances = np.zeros_like(self._gains)
        most = network.max_trucks
        self._add(Branch(np.zeros_like(most), most, 0.0, first_prices(network)))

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
        return [self._narrowed(branch) for branch in branches if branch.bound < self.cutoff]

    def take(self) -> Branch | None:
        """The branch to visit next. It must be given back."""
        while self._waiting and self._waiting[0][0] < self.cutoff:
            branch = self._narrowed(heapq.heappop(self._waiting)[2])
            self._bytes -= 3 * branch.prices.stock.nbytes
            is_brisk = branch.rise > BRISK * (self.cutoff - branch.bound)
            is_rough = branch.trucks is None or (
                branch.is_root and (branch.visits < len(ROOT_PASSES) or is_brisk)
            )
            if not is_rough and self._split(branch):
                continue
            if is_rough or branch.visits <= MOST_REVISITS:
                self._out.append(branch)
                return branch
            self._left.append(branch)
        return None

    def give_back(self, taken: Branch, visited: Branch) -> None:
        self._out.remove(taken)
        self.visits += 1
        if (split := visited.split) and visited.visits == 1:
            where = int(split.is_upward), split.lane
            self._gains[where] += min(visited.bound, self.cutoff) - split.parent_bound
            self._distances[where] += split.distance
        if self._bytes > MOST_BYTES:
            visited = replace(visited, prices=taken.prices)
        self._add(visited)

    def _add(self, branch: Branch) -> None:
        if branch.bound < self.cutoff:
            self._bytes += 3 * branch.prices.stock.nbytes
            heapq.heappush(self._waiting, (branch.bound, next(self._order), branch))

    def _narrowed(self, branch: Branch) -> Branch:
        """Without the truck counts at which its cut alone reaches the cutoff."""
        cut, fewest, most = branch.cut, branch.fewest, branch.most
        if cut is None:
            return branch
        ceiling = cut.least_by_lane(fewest, most) + max(0, self.cutoff - cut.bound(fewest, most))
        rises = cut.per_truck > 0
        affordable = (ceiling + cut.gain) / np.where(rises, cut.per_truck, 1) + 1e-6
        most = np.where(rises, affordable.clip(fewest, most).astype(np.int64), most)
        return replace(branch, fewest=np.maximum(fewest, (ceiling < 0) & (most > 0)), most=most)

    def _split(self, branch: Branch) -> bool:
        """Split on the lane that promises most on both sides, going by earlier splits."""
        assert branch.trucks is not None and branch.cut is not None
        trucks = branch.trucks.clip(branch.fewest, branch.most)
        below = np.minimum(trucks.astype(np.int64), branch.most - 1)
        distances = np.stack([trucks - below, below + 1 - trucks])
        can_split = (branch.fewest < branch.most) & (distances.min(axis=0) > 0.01)
        if not can_split.any():
            return False
        scale = lane_scale(self.network)
        usual = (self._gains.sum() + scale.mean()) / (
            (self._distances * scale).sum() + scale.mean()
        )
        rates = (self._gains + 0.3 * usual * scale) / (self._distances + 0.3)
        lane = int(np.argmax(((rates * distances).prod(axis=0) + 1e-12) * can_split))
        for is_upward in (False, True):
            fewest, most = branch.fewest.copy(), branch.most.copy()
            (fewest if is_upward else most)[lane] = below[lane] + is_upward
            network = self.network
            assignment = new_assignment(len(network.fleet), len(most))
            if assign_trucks(fewest, network.origin, network.fleet, assignment):
                split = Split(lane, is_upward, distances[int(is_upward), lane], branch.bound)
                bound = max(branch.bound, branch.cut.bound(fewest, most))
                self._add(Branch(fewest, most, bound, branch.prices, branch.cut, split=split))
        return True
