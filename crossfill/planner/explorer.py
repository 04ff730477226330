"""Chooses where each run of the search starts, how hot it is and how long it lasts."""

import numpy as np

from crossfill.planner.network import Network
from crossfill.planner.prices import P
from crossfill.planner.problem import Amounts, Counts, Problem
from crossfill.planner.search import Layout, Run, rounded
from crossfill.planner.tree import Branch

ELITE = 6
LANES_IN_FOCUS = int(P("LF", 40))
PATIENCE = 8
"""Runs without gain after which the search rests, if the tree has nothing left to suggest."""


class Explorer:
    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem, self.network = problem, network
        self.runs_done = 0
        self._runs = self._last_gain = 0
        self._dice = np.random.default_rng(0)
        self._elite: list[Layout] = []
        self._fresh: list[Counts] = []
        self._starts = [start.trucks for start in problem.starts]
        self._hint: Amounts | None = None
        self._whole_hints: list[Counts] = []
        self._tried: set[bytes] = set()
        self._promise = np.ones(problem.lanes)
        self._load_work = 25 * len(network.shortage_dc) + 20 * problem.lanes

    def deserved_share(self, is_alone: bool) -> float:
        """Of the part's work. It falls while the search finds nothing better."""
        return float(np.clip(0.75 * (self._last_gain + 8) / (self.runs_done + 1) - 0.2, 0.12, 0.75))

    def take_hint(self, branch: Branch) -> None:
        if branch.trucks is None:
            return
        self._hint = branch.trucks
        used = np.minimum(1, 0.15 + 3 * branch.trucks)
        self._promise = used if branch.is_root else 0.9 * self._promise + 0.1 * used
        whole = np.rint(branch.trucks).astype(np.int64)
        is_whole = np.abs(branch.trucks - whole).max() < 0.1
        if is_whole and whole.tobytes() not in self._tried:
            self._tried.add(whole.tobytes())
            self._whole_hints.append(whole)

    def learn(self, run: Run, layout: Layout) -> None:
        self.runs_done += 1
        best = self._elite[0].estimate if self._elite else np.inf
        is_new = all((layout.trucks != known.trucks).any() for known in self._elite)
        if is_new and layout.estimate < best - 1e-4 * abs(layout.estimate):
            self._last_gain = self.runs_done
        if is_new:
            self._elite = sorted([*self._elite, layout], key=lambda known: known.estimate)[:ELITE]

    def next_run(self, best_cost: float, is_alone: bool) -> Run | None:
        problem, dice = self.problem, self._dice
        everywhere = np.arange(2 * problem.lanes)
        if self._starts or self._whole_hints or not self._runs:
            queue = self._starts or self._whole_hints or [np.ones(problem.lanes)]
            start, hottest, loads = Layout(rounded(problem, queue.pop(), 0.5)), 0.02, 0
            focus = everywhere
        elif self._hint is None or (is_alone and self._runs > self._last_gain + PATIENCE):
            return None
        elif self._runs < 3 or dice.random() < P("RS", 0.25) or not self._elite:
            thresholds = dice.uniform(0.15, 0.55) + dice.uniform(-0.1, 0.1, problem.lanes)
            start, hottest = Layout(rounded(problem, self._hint, thresholds)), P("H0", 0.08)
            focus, loads = everywhere, 1
        else:
            start, hottest = (
                self._elite[0],
                float(np.exp(dice.uniform(np.log(P("H1", 0.04)), np.log(P("H2", 0.25))))),
            )
            focus, loads = self._around(dice.integers(problem.dcs)), 1
        self._runs += 1
        length = min(P("LM", 6), P("L0", 1) + P("L1", 0.3) * self._runs) * min(len(focus) / 2, 60)
        donors = tuple(known.trucks for known in self._elite if known is not start)
        return Run(
            start=start,
            donors=donors if start.price is not None else (),
            promise=self._promise,
            focus=focus,
            hottest=hottest,
            work=int(min(loads * length * self._load_work, P("WM", 1e8))),
            seed=self._runs,
            pack_below=best_cost,
        )

    def _around(self, centre: int) -> Counts:
        """The legs nearest to a DC."""
        problem = self.problem
        hops = np.full(problem.dcs, float(problem.dcs))
        hops[centre] = 0
        for _ in range(8):
            np.minimum.at(hops, problem.destination, hops[problem.origin] + 1)
        return np.argsort(hops[problem.origin] + hops[problem.destination], kind="stable")[
            : 2 * LANES_IN_FOCUS
        ]
