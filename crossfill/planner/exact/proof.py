"""Decides when CBC gets a whole part, and in which steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crossfill.planner.arrays import Counts
from crossfill.planner.bound.floors import Bounds
from crossfill.planner.costing import Priced
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.cbc import SolverLost
from crossfill.planner.exact.model.columns import Columns
from crossfill.planner.exact.solving import MOST_WHOLE_COLUMNS, Solver
from crossfill.planner.jobs import Box, Hint, Job
from crossfill.planner.kernel_input import Network
from crossfill.planner.problem import Problem
from crossfill.planner.stop_signals import Signals
from crossfill.planner.tours import list_tours

FEW_COLUMNS = 600
"""Up to here, CBC gets a part at once, and takes whole cases and whole trucks in one step."""
MOST_COLUMNS = 40_000
"""It gets a larger one only up to this size…"""
MOST_UNDECIDED_LANES = 12
"""…and when the tree has settled all but so many lanes, or can do no more…"""
SLOW_VISITS, MOST_SLOW_LANES = 300, 30
"""…or is still at work after so many visits, on no more than so many lanes."""
FEW_BOXES = 8
"""So many open branches take CBC less time one by one than their hull does."""
MOST_TOURS = 2_000


@dataclass
class Proof:
    best: Priced
    bound: float
    fault: str | None = None


@dataclass
class Prover:
    problem: Problem
    network: Network
    target_gap: float
    signals: Signals
    deserved_share: float = 1.0
    _hint: Hint | None = None
    _has_begun: bool = False
    _next_look: int = 0

    @cached_property
    def _tours(self) -> Counts | None:
        return list_tours(self.problem, MOST_TOURS)

    def take_hint(self, hint: Hint) -> None:
        self._hint = hint

    def job(self, best: Priced, bounds: Bounds, on_proof: Callable[[Proof], None]) -> Job | None:
        """The whole part for CBC, once it can take it. It runs beside the other jobs."""
        if self._has_begun or not 0 < best.cost < np.inf or self._tours is None:
            return None
        if bounds.visits < self._next_look and not bounds.is_exhausted:
            return None
        self._next_look = int(1.2 * bounds.visits) + 2
        boxes = self._ripe_boxes(best, bounds)
        if not boxes:
            return None
        self._has_begun = True
        return Job(lambda: self._prove(best, boxes), on_proof, work=0, uses_cbc=True)

    def _ripe_boxes(self, best: Priced, bounds: Bounds) -> Sequence[Box]:
        """Boxes that hold every cheaper plan, or none if they are too much for CBC."""
        boxes = bounds.open_boxes()
        if not boxes:
            return ()
        whole = Box(
            np.minimum.reduce([box.fewest for box in boxes]),
            np.maximum.reduce([box.most for box in boxes]),
            min(box.bound for box in boxes),
        )
        if self.problem.skus * whole.most.any(axis=1).sum() > 2 * MOST_COLUMNS:
            return ()
        columns = len(Columns(self.problem, self._routes(whole, best)).cases)
        undecided = (whole.fewest < whole.most).any(axis=1).sum()
        is_narrow = undecided <= MOST_UNDECIDED_LANES
        is_slow = undecided <= MOST_SLOW_LANES and bounds.visits >= SLOW_VISITS
        is_ripe = bounds.is_exhausted or is_slow or (is_narrow and bounds.visits >= 30)
        if columns > (MOST_COLUMNS if is_ripe else FEW_COLUMNS):
            return ()
        return [whole] if is_narrow or columns <= FEW_COLUMNS or len(boxes) > FEW_BOXES else boxes

    def _routes(self, box: Box, best: Priced) -> Candidates:
        assert self._tours is not None
        routes = Candidates.within(self.problem, box.fewest, box.most, self._tours, best.cost)
        is_tiny = len(routes.rides.route) * self.problem.skus <= FEW_COLUMNS
        return routes.with_own_loads() if is_tiny else routes

    def _prove(self, start: Priced, boxes: Sequence[Box]) -> Proof:
        solver = Solver(self.problem, self.network, start, self.target_gap, self.signals)
        bounds, fault = [box.bound for box in boxes], None
        try:
            _close(solver, [self._routes(box, start) for box in boxes], bounds)
        except SolverLost as error:
            # A solver that has been answering, and is cut off by the limit, was not hung.
            fault = None if error.is_timeout and solver.has_answer else error.fault
        return Proof(solver.best, min(start.cost, *bounds), fault)


def _close(solver: Solver, choices: list[Candidates], bounds: list[float]) -> None:
    """Choose the trucks with cases left fractional, then load whole cases, then do both at once.

    It raises `bounds`, and stops at the first that stays open: no other can raise the part's.
    """
    chosen: dict[int, Counts | None] = {}
    for box in np.argsort(bounds, kind="stable").tolist():
        if not len(choices[box]):
            bounds[box] = solver.problem.baseline_cost
        if solver.settles(bounds[box]):
            continue
        model = solver.model(choices[box])
        if len(model.cases) > FEW_COLUMNS:
            bound, chosen[box] = solver.solve(model, whole_cases=False)
            bounds[box] = max(bounds[box], bound)
    for box in np.argsort(bounds, kind="stable").tolist():
        if solver.settles(bounds[box]):
            continue
        routes, model = choices[box], solver.model(choices[box])
        if box in chosen:
            trucks = chosen[box]
            if trucks is None or len(model.cases) > MOST_WHOLE_COLUMNS:
                return
            if trucks.any() and (routes.fewest < routes.most).any():
                fixed = replace(routes, fewest=trucks, most=trucks).where(trucks > 0)
                solver.solve(solver.model(fixed.with_own_loads()), whole_cases=True)
        if not solver.settles(bounds[box]):
            bounds[box] = max(bounds[box], solver.solve_whole(model))
        if not solver.settles(bounds[box]):
            return
