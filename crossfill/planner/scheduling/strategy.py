"""What one part does next. It learns only from its jobs' results, in an order fixed in advance.

So its course does not depend on the clock, nor on which thread is quicker.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from crossfill.planner.bound.branching import Branch, Tree, hull, visit
from crossfill.planner.costing import Priced, priced
from crossfill.planner.exact.cbc import SolverLost
from crossfill.planner.exact.formulation import leg_limits
from crossfill.planner.exact.full_trucks import COLUMNS, reload
from crossfill.planner.exact.proof import FEW_COLUMNS, Proof, prove
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.problem import Problem, Schedule
from crossfill.planner.search.one_run import Layout, first_schedule, search
from crossfill.planner.search.restarts import Explorer
from crossfill.planner.solution import is_within
from crossfill.planner.stop_signals import Signals

MOST_COLUMNS = 40_000
"""CBC gets a whole part only when its model is at most this large…"""
MOST_UNDECIDED_LANES = 12
"""…and the tree has settled all but so many lanes, or can do no more…"""
SLOW_VISITS, MOST_SLOW_LANES = 300, 30
"""…or is still at work after so many visits, on no more than so many lanes."""
FEW_BOXES = 8
"""So many open branches take CBC less time one by one than their hull does."""


@dataclass(eq=False)
class Job:
    run: Callable[[], Any]
    """Called on any thread. It shares nothing that changes, but the signals."""
    absorb: Callable[[Any], None]
    work: float
    """How long it should take, in legs looked at."""
    uses_cbc: bool = False


@dataclass
class Standing:
    best: Priced
    bound: float = 0.0


@dataclass
class Course:
    problem: Problem
    target_gap: float
    cores: int
    signals: Signals = field(default_factory=Signals)

    def __post_init__(self) -> None:
        problem = self.problem
        self.best = priced(problem, Schedule.empty(problem.lanes))
        self.bound = 0.0
        self.fault: str | None = None
        self.is_trivial = not (problem.skus and problem.useful_trucks.any())
        if self.is_trivial:
            self.bound = self.best.cost
            return
        for start in problem.starts:
            self.best = self.best.or_cheaper(priced(problem, start))
        self.network = lay_out(problem)
        self.tree = Tree(self.network)
        self.explorer = Explorer(problem, self.network)
        self._pass_work = 40.0 * len(self.network.shortage_dc) + 20_000
        self._search_work = self._tree_work = self._reload_work = 0.0
        self._has_begun = self._has_result = self._is_reloading = False
        self._standings: list[Standing] = []
        self._proof: Proof | None = None
        self._is_proving = False
        self._next_look = 0

    def next_job(self) -> Job | None:
        if not self._has_begun:
            self._has_begun = True
            return Job(
                lambda: first_schedule(self.problem, self.network), self._note, self._pass_work
            )
        if job := self._reload_job():
            return job
        share = self.explorer.deserved_share
        if self._search_work <= share * (self._search_work + self._tree_work):
            return self._search_job() or self._tree_job()
        return self._tree_job() or self._search_job()

    def _search_job(self) -> Job | None:
        if self.explorer.runs_out >= self.cores:
            return None
        run = self.explorer.next_run(self.best.cost, self.tree.is_exhausted)
        if run is None:
            return None

        def absorb(layout: Layout) -> None:
            self.explorer.learn(run, layout)
            self._note(layout.packed)

        work = 1.5 * run.work + 8 * self._pass_work
        self._search_work += work
        return Job(lambda: search(self.problem, self.network, run, self.signals), absorb, work)

    def _reload_job(self) -> Job | None:
        has_had_enough = self._reload_work > 0.2 * (self._search_work + self._tree_work)
        if self._is_reloading or self.fault or (has_had_enough and not self.tree.is_exhausted):
            return None
        chosen = self.explorer.worth_reloading(self.best)
        if chosen is None:
            return None
        seed, self._is_reloading = int(self._reload_work), True

        def run() -> Priced | SolverLost:
            try:
                return reload(self.problem, self.network, *chosen, seed, self.signals)
            except SolverLost as error:
                return error

        def absorb(result: Priced | SolverLost) -> None:
            self._is_reloading = False
            if isinstance(result, SolverLost):
                self.fault = self.fault or result.fault
            else:
                self._note(result)

        work = 1e4 * min(COLUMNS, len(chosen[1].schedule.sku))
        self._reload_work += work
        return Job(run, absorb, work, uses_cbc=True)

    def _tree_job(self) -> Job | None:
        branch, cutoff = self.tree.take(), self.tree.cutoff
        if branch is None:
            return None

        def absorb(visited: Branch) -> None:
            self.tree.give_back(branch, visited)
            self.explorer.take_hint(visited)
            self._note(None)

        work = branch.passes * self._pass_work
        self._tree_work += work
        return Job(lambda: visit(self.network, branch, cutoff, self.signals.stop), absorb, work)

    def _note(self, found: Priced | None) -> None:
        self._has_result = True
        self.best = self.best.or_cheaper(found)
        self.tree.cutoff = self.best.cost
        self.bound = max(self.bound, self.tree.bound)
        if self._is_proving:
            self._standings.append(Standing(self.best, self.bound))

    def proof_job(self) -> Job | None:
        """The whole part for CBC, once it can take it. It runs beside the other jobs."""
        if self._is_proving or self.fault or not self._has_result:
            return None
        if self.tree.visits < self._next_look and not self.tree.is_exhausted:
            return None
        self._next_look = int(1.2 * self.tree.visits) + 2
        problem, boxes, start = self.problem, self.tree.open_boxes(), self.best
        if not boxes:
            return None
        whole = hull(boxes)
        if problem.skus * np.count_nonzero(whole.most) > 2 * MOST_COLUMNS:
            return None
        columns = np.count_nonzero(leg_limits(problem, whole.most))
        is_narrow = whole.undecided_lanes <= MOST_UNDECIDED_LANES
        is_slow = whole.undecided_lanes <= MOST_SLOW_LANES and self.tree.visits >= SLOW_VISITS
        is_ripe = self.tree.is_exhausted or is_slow or (is_narrow and self.tree.visits >= 30)
        if columns > (MOST_COLUMNS if is_ripe else FEW_COLUMNS):
            return None
        if is_narrow or columns <= FEW_COLUMNS or len(boxes) > FEW_BOXES:
            boxes = [whole]
        self._is_proving = True
        self._note(None)

        def absorb(proof: Proof) -> None:
            self._proof, self.fault = proof, self.fault or proof.fault

        return Job(
            lambda: prove(problem, self.network, start, boxes, self.target_gap, self.signals),
            absorb,
            work=0,
            uses_cbc=True,
        )

    def _with_proof(self, standing: Standing) -> Standing:
        if self._proof is None:
            return standing
        best = self._proof.best.or_cheaper(standing.best)
        return replace(standing, best=best, bound=max(standing.bound, self._proof.bound))

    def standing(self) -> Standing:
        """The best that is known now."""
        if self.is_trivial:
            return Standing(self.best, self.bound)
        return self._with_proof(Standing(self.best, self.bound))

    def settled(self) -> Standing | None:
        """The first standing that met the target gap, however long CBC took beside it."""
        if self.is_trivial or not self._is_proving:
            standings = [self.standing()]
        elif self._proof is None:
            return None
        else:
            standings = [self._with_proof(standing) for standing in self._standings]
            self._standings.clear()
        return next(filter(self.meets_target, standings), None)

    def meets_target(self, standing: Standing) -> bool:
        return is_within(standing.best.cost, standing.bound, self.target_gap)
