"""Joins the parts' solutions into the night's plan."""

from collections.abc import Sequence

import polars as pl

from crossfill.night.parts import Part
from crossfill.night.result import LOADS, ROUTES, PartOutcome, Plan
from crossfill.night.translation import tables_of
from crossfill.planner.solution import Solution


def merge_solutions(
    parts: Sequence[Part], solutions: Sequence[Solution]
) -> tuple[Plan, tuple[PartOutcome, ...]]:
    """The night's plan, in names and units, and how each part ended."""
    routes, loads, outcomes = [ROUTES.to_frame()], [LOADS.to_frame()], []
    for part, solution in zip(parts, solutions, strict=True):
        first_truck = 1 + sum(map(len, routes))
        own_routes, own_loads = tables_of(solution.schedule, part.names, part.problem, first_truck)
        routes.append(own_routes)
        loads.append(own_loads)
        outcomes.append(
            PartOutcome(
                part.name,
                part.problem.dcs,
                part.skus.n_unique(),
                solution.status,
                solution.cost,
                solution.lower_bound,
                solution.seconds,
                solution.solver_fault,
                has_tours=part.problem.max_stops > 2,
            )
        )
    return Plan.of(pl.concat(routes), pl.concat(loads)), tuple(outcomes)
