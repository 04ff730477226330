"""Solves a tightened linear program, then the few columns that its prices leave in play.

A step up in a column adds at least its reduced cost to the bound. So the plans within some margin
of the bound use only a small core of the columns, which CBC can search to the end.
"""

from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Amounts
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.model.formulation import Model
from crossfill.planner.exact.model.tightening import tighten
from crossfill.planner.exact.program import Program, Request
from crossfill.planner.exact.solving import Solver

FIRST_MARGIN = 0.004
"""A share of the bound. Each later core has twice the margin of the one before."""
EFFORT = 3_000_000
"""Nodes times columns, for one core."""


@dataclass(frozen=True, eq=False)
class Root:
    """A model's linear program, solved with its cuts."""

    model: Model
    program: Program
    bound: float
    reduced_cost: Amounts


def solve_root(solver: Solver, routes: Candidates) -> Root | None:
    model = solver.model(routes)
    sources = tuple(tighten(model))
    answer = solver.ask(Request(model.program, model.trucks[:0], solver.money, cut_sources=sources))
    if answer.values is None or answer.reduced_cost is None:
        return None
    solver.try_solution(model, answer.values, answer.lower_bound)
    program = model.program.with_cuts(answer.cuts)
    return Root(model, program, answer.lower_bound, answer.reduced_cost)


def solve_core(solver: Solver, root: Root, margin: float) -> float | None:
    """Search the plans within a margin of the root's bound. Gives a bound if CBC finishes."""
    model, whole = root.model, root.program
    steps = np.floor(margin * (1 + 1e-9) / root.reduced_cost.clip(1e-12 * margin))
    steps[np.append(model.short, model.set_aside)] = np.inf
    narrowed = replace(whole, upper=np.minimum(whole.upper, whole.lower + steps))
    program, free = narrowed.without_fixed()
    if not len(free):
        return None
    is_truck, known = np.isin(free, model.trucks), model.values_of(solver.best.schedule)
    start = None
    if known is not None and solver.best.cost <= (root.bound + margin) * (1 + 1e-9):
        start = np.flatnonzero(is_truck), known[free[is_truck]]
    integer, nodes = np.flatnonzero(np.isin(free, model.counts)), EFFORT // len(free)
    answer = solver.ask(Request(program, integer, solver.money, solver.allowed_gap, nodes, start))
    if answer.values is not None:
        values = whole.lower.copy()
        values[free] = answer.values
        solver.try_solution(model, values, answer.lower_bound)
    return min(answer.lower_bound, root.bound + margin) if answer.lower_bound > -np.inf else None
