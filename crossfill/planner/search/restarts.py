"""Chooses where each run of the search starts, how hot it is and how long it lasts."""

from collections import Counter

import numpy as np

from crossfill.planner.bound.branching import Branch
from crossfill.planner.bound.repricing import fleet_charge
from crossfill.planner.costing import Priced
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Amounts, Counts, Problem
from crossfill.planner.search.one_run import Layout, Run, rounded

ELITE = 6
LANES_IN_FOCUS = 30
FEW_LANES = 100
"""Below it, a fresh start is cheap enough to be tried now and then."""
MOST_WORK = 1e8
"""For a run of length 1. A run that it cuts short starts cooler, so as to settle in time."""
PATIENCE = 8
"""Runs without gain after which the search rests, if the tree has nothing left to suggest."""
MOST_RELOADS = 4
NOTICEABLE = 1e-4
"""The least share of the cost that counts as a gain."""


class Explorer:
    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem, self.network = problem, network
        self._runs = self._runs_done = self._last_gain = 0
        self._dice = np.random.default_rng(0)
        self._elite: list[Layout] = []
        self._patches: list[Counts] = []
        self._hint: Amounts | None = None
        self._suggested: list[Amounts] = [start.trucks.astype(float) for start in problem.starts]
        self._seen: set[bytes] = set()
        self._reloads: Counter[bytes] = Counter()
        self._promise = np.ones(problem.lanes)
        self._premium = np.zeros(problem.lanes)
        self._load_work = 25 * len(network.shortage_dc) + 20 * problem.lanes

    @property
    def runs_out(self) -> int:
        return self._runs - self._runs_done

    @property
    def deserved_share(self) -> float:
        """Of the part's work. It falls while the search finds nothing better."""
        return float(
            np.clip(0.75 * (self._last_gain + 8) / (self._runs_done + 1) - 0.2, 0.12, 0.75)
        )

    def take_hint(self, branch: Branch) -> None:
        """Favour the lanes that the relaxation uses, and try its trucks if they are whole."""
        if branch.trucks is None:
            return
        self._hint = branch.trucks
        if branch.is_root:
            self._premium = fleet_charge(self.network, branch.prices.fleet)
        used = np.minimum(1, 0.15 + 3 * branch.trucks)
        self._promise = used if branch.is_root else 0.9 * self._promise + 0.1 * used
        whole = np.rint(branch.trucks)
        if np.abs(branch.trucks - whole).max() < 0.1 and whole.tobytes() not in self._seen:
            self._seen.add(whole.tobytes())
            self._suggested.append(whole)

    def learn(self, run: Run, layout: Layout) -> None:
        self._runs_done += 1
        if layout.estimate < run.start.estimate < np.inf:
            patch = np.where(layout.trucks != run.start.trucks, layout.trucks, -1)
            self._patches = [patch, *self._patches[:ELITE]]
        if any((layout.trucks == known.trucks).all() for known in self._elite):
            return
        if not self._elite or layout.estimate < (1 - NOTICEABLE) * self._elite[0].estimate:
            self._last_gain = self._runs_done
        self._elite = sorted([*self._elite, layout], key=lambda known: known.estimate)[:ELITE]

    def worth_reloading(self, best: Priced) -> tuple[Layout, Priced] | None:
        """A good layout that lost a noticeable sum to packing, once the search has slowed."""
        for layout in self._elite[:2] if self._runs_done >= self._last_gain + 2 else ():
            key = layout.trucks.tobytes()
            is_promising = layout.estimate < (1 - NOTICEABLE) * best.cost
            if layout.packed and is_promising and self._reloads[key] < MOST_RELOADS:
                self._reloads[key] += 1
                return layout, best if (
                    best.schedule.trucks == layout.trucks
                ).all() else layout.packed
        return None

    def next_run(self, best_cost: float, is_alone: bool) -> Run | None:
        """A suggestion as it is, a fresh start from the relaxation, or part of the best redone."""
        problem, dice = self.problem, self._dice
        focus, length = np.arange(2 * problem.lanes), min(6, 1 + 0.3 * self._runs)
        if self._suggested:
            start, hottest, length = Layout(rounded(problem, self._suggested.pop(), 0.5)), 0.02, 0
        elif self._hint is None or (is_alone and self._runs > self._last_gain + PATIENCE):
            return None
        elif not self._elite or (problem.lanes < FEW_LANES and dice.random() < 0.25):
            thresholds = dice.uniform(0.2, 0.4) + dice.uniform(-0.1, 0.1, problem.lanes)
            start, hottest = Layout(rounded(problem, self._hint, thresholds)), 0.07
        else:
            start, hottest = self._elite[0], 0.04 * 6 ** dice.random()
            focus = self._legs_around(int(dice.integers(problem.dcs)))
        self._runs += 1
        thorough = min(len(focus) / 2, 60) * self._load_work
        affordable = min(1.0, MOST_WORK / thorough)
        premium = np.average(self._premium, weights=self._promise) / self.network.money_scale
        return Run(
            start=start,
            patches=tuple(self._patches) if start.price is not None else (),
            donors=tuple(known.trucks for known in self._elite if known is not start),
            promise=self._promise,
            premium=self._premium,
            focus=focus,
            hottest=max(0.02, hottest * affordable**0.7 * (1 + premium / 2)),
            work=int(length * thorough * affordable),
            seed=self._runs,
            pack_below=best_cost,
        )

    def _legs_around(self, centre: int) -> Counts:
        problem = self.problem
        hops = np.full(problem.dcs, float(problem.dcs))
        hops[centre] = 0
        for _ in range(8):
            np.minimum.at(hops, problem.destination, hops[problem.origin] + 1)
        nearness = hops[problem.origin] + hops[problem.destination]
        return np.argsort(nearness, kind="stable")[: 2 * LANES_IN_FOCUS]
