"""Has CBC close the branches that are left of a part, in steps from cheap to exact."""

from dataclasses import replace

import numpy as np

from crossfill.planner.arrays import Counts
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.solving import MOST_WHOLE_COLUMNS, Solver

FEW_COLUMNS = 600
"""Up to here, CBC takes whole cases and whole trucks in one step."""


def close(solver: Solver, choices: list[Candidates], bounds: list[float]) -> None:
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
