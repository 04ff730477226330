"""Decides when CBC gets a whole part, and in which form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crossfill.planner.bound.floors import Bounds
from crossfill.planner.costing import Priced
from crossfill.planner.exact.cbc import SolverLost
from crossfill.planner.exact.closing import FEW_COLUMNS, close
from crossfill.planner.exact.cut_tree import ROOT_ROUNDS, CutTree
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.model.columns import Columns
from crossfill.planner.exact.model.formulation import Model
from crossfill.planner.exact.model.tightening import has_big_cases, has_few_lots
from crossfill.planner.exact.solving import Solver
from crossfill.planner.jobs import Box, Job
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem
from crossfill.planner.stop_signals import Signals
from crossfill.planner.tours import list_tours

MOST_COLUMNS = 40_000
"""CBC gets a model with more than a few columns only up to this size…"""
MOST_UNDECIDED_LANES = 12
"""…and when the tree has settled all but so many lanes, or can do no more…"""
SLOW_VISITS, MOST_SLOW_LANES = 300, 30
"""…or is still at work after so many visits, on no more than so many lanes."""
FEW_BOXES = 8
"""So many open branches take CBC less time one by one than their hull does."""
MOST_ROOT_COLUMNS = 15_000
MOST_TOURS = 2_000
SOLVES = 20
"""In one job, which then ends its dive."""
WORK_PER_COLUMN = 1.5e4
TRAILING_SHARE = 0.1
"""Of its usual work, while the relaxations prove more than its tree."""


@dataclass
class Proof:
    best: Priced
    bound: float
    fault: str | None = None


class Prover:
    """Hands out one job at a time: steps in a tightened tree, then the open-ended proof."""

    def __init__(
        self, problem: Problem, network: Network, target_gap: float, signals: Signals
    ) -> None:
        self.problem, self.network = problem, network
        self.target_gap, self.signals = target_gap, signals
        self._tours = list_tours(problem, MOST_TOURS)
        self._is_busy = False
        self._next_look = 0
        self._growing: tuple[Model, CutTree] | None = None

    def deserved_share(self, bounds: Bounds) -> float:
        """How much of the work that CBC may have it can use well."""
        is_trailing = self._growing and self._growing[1].bound < bounds.bound
        return TRAILING_SHARE if is_trailing else 1.0

    def job(self, best: Priced, bounds: Bounds, on_proof: Callable[[Proof], None]) -> Job | None:
        """A job of no `work` is the last. It runs beside the others, for as long as it takes."""
        if self._is_busy or not 0 < best.cost < np.inf or self._tours is None:
            return None
        if self._growing and self._growing[1].forks:
            return self._tree_job(*self._growing, best, on_proof)
        if bounds.visits < self._next_look and not bounds.is_exhausted:
            return None
        self._next_look = int(1.2 * bounds.visits) + 2
        if not (boxes := bounds.open_boxes()):
            return None
        whole = _hull(boxes)
        if self.problem.skus * whole.most.any(axis=1).sum() > 2 * MOST_COLUMNS:
            return None
        columns = Columns(self.problem, self._routes(whole, best))
        size, undecided = len(columns.cases), (whole.fewest < whole.most).any(axis=1).sum()
        is_tiny, is_narrow = size <= FEW_COLUMNS, undecided <= MOST_UNDECIDED_LANES
        is_open = not (self._growing or (is_tiny and is_narrow)) and 0 < size <= MOST_ROOT_COLUMNS
        if is_open and (has_big_cases(columns) or has_few_lots(columns)):
            self._growing, self._next_look = self._solver(best).plant(columns.routes), 0
            return self._tree_job(*self._growing, best, on_proof)
        is_slow = undecided <= MOST_SLOW_LANES and bounds.visits >= SLOW_VISITS
        is_ripe = bounds.is_exhausted or is_slow or (is_narrow and bounds.visits >= 30)
        if not ((is_tiny and undecided <= MOST_SLOW_LANES) or (is_ripe and size <= MOST_COLUMNS)):
            return None
        if is_narrow or is_tiny or len(boxes) > FEW_BOXES:
            boxes = [whole]
        return self._closing_job(boxes, best, on_proof)

    def _solver(self, best: Priced) -> Solver:
        return Solver(self.problem, self.network, best, self.target_gap, self.signals)

    def _routes(self, box: Box, best: Priced) -> Candidates:
        assert self._tours is not None
        routes = Candidates.within(self.problem, box.fewest, box.most, self._tours, best.cost)
        is_tiny = len(routes.rides.route) * self.problem.skus <= FEW_COLUMNS
        return routes.with_own_loads() if is_tiny else routes

    def _tree_job(
        self, model: Model, tree: CutTree, best: Priced, on_proof: Callable[[Proof], None]
    ) -> Job:
        def run(solver: Solver, bounds: list[float]) -> None:
            grown = solver.grow(model, tree, SOLVES if tree.solves > ROOT_ROUNDS else 1)
            self._growing, bounds[0] = (model, grown), grown.bound

        work = WORK_PER_COLUMN * len(model.program.cost)
        return self._job(run, best, [tree.bound], on_proof, work)

    def _closing_job(
        self, boxes: Sequence[Box], best: Priced, on_proof: Callable[[Proof], None]
    ) -> Job:
        def run(solver: Solver, bounds: list[float]) -> None:
            close(solver, [self._routes(box, best) for box in boxes], bounds)

        return self._job(run, best, [box.bound for box in boxes], on_proof, work=0)

    def _job(
        self,
        solve: Callable[[Solver, list[float]], None],
        best: Priced,
        bounds: list[float],
        on_proof: Callable[[Proof], None],
        work: float,
    ) -> Job:
        """`solve` raises the bounds, of which the least holds. Nothing else is done meanwhile."""
        self._is_busy = True

        def run() -> Proof:
            solver = self._solver(best)
            fault = None
            try:
                solve(solver, bounds)
            except SolverLost as error:
                # A solver that has been answering, and is cut off by the limit, was not hung.
                fault = None if error.is_timeout and solver.has_answer else error.fault
            return Proof(solver.best, min(best.cost, *bounds), fault)

        def absorb(proof: Proof) -> None:
            self._is_busy = not work or proof.fault is not None
            on_proof(proof)

        return Job(run, absorb, work, uses_cbc=True)


def _hull(boxes: Sequence[Box]) -> Box:
    return Box(
        np.minimum.reduce([box.fewest for box in boxes]),
        np.maximum.reduce([box.most for box in boxes]),
        min(box.bound for box in boxes),
    )
