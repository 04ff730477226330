"""Gives a whole part to CBC, to improve its schedule and prove a bound."""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.cbc import SolverLost
from crossfill.planner.costing import Priced, priced
from crossfill.planner.model import Model
from crossfill.planner.network import Network
from crossfill.planner.packing import repack
from crossfill.planner.problem import Counts, Problem, Schedule
from crossfill.planner.program import Request
from crossfill.planner.signals import Signals
from crossfill.planner.solution import is_within

FEW_COLUMNS = 600
"""Up to here, CBC takes whole cases and whole trucks in one step."""
MOST_WHOLE_COLUMNS = 10_000
"""Beyond it, CBC is too slow with whole cases to be worth asking."""
EFFORT = 4_000_000
"""Nodes times columns. Unlike a limit on time, it gives the same answer on every run."""


@dataclass
class Proof:
    best: Priced
    bound: float
    fault: str | None = None


def prove(
    problem: Problem,
    network: Network,
    start: Priced,
    hull: tuple[Counts, Counts],
    target_gap: float,
    signals: Signals,
) -> Proof:
    """Choose the trucks with cases left fractional, then load whole cases, then do both at once.

    Every plan cheaper than `start` must have its trucks within `hull`.
    """
    proof = Proof(start, 0.0)

    def solve(model: Model, whole_cases: bool, is_relaxation: bool) -> Schedule | None:
        whole = np.append(model.trucks, model.cases) if whole_cases else model.trucks
        known, trucks = proof.best.schedule, model.trucks
        lower, upper = model.program.lower[trucks], model.program.upper[trucks]
        is_inside = ((lower <= known.trucks) & (known.trucks <= upper)).all()
        request = Request(
            model.program,
            whole,
            allowed_gap=0.25 * target_gap * proof.best.cost,
            max_nodes=EFFORT // len(model.program.cost),
            start=model.values_of(known)[: len(whole)] if is_inside else None,
        )
        answer = signals.cbc.solve(request)
        if is_relaxation:
            proof.bound = max(proof.bound, min(answer.lower_bound, start.cost))
        if answer.values is None:
            return None
        schedule = model.schedule_of(answer.values)
        found = priced(problem, repack(problem, network, schedule, signals.hurry))
        proof.best = proof.best.or_cheaper(found)
        return schedule

    def is_proven() -> bool:
        return is_within(proof.best.cost, proof.bound, target_gap)

    try:
        model = Model(problem, *hull)
        if len(model.cases) > FEW_COLUMNS:
            chosen = solve(model, whole_cases=False, is_relaxation=True)
            if chosen is None or proof.bound == 0 or len(model.cases) > MOST_WHOLE_COLUMNS:
                return proof
            if not is_proven() and (hull[0] < hull[1]).any():
                fixed = Model(problem, chosen.trucks, chosen.trucks)
                solve(fixed, whole_cases=True, is_relaxation=False)
        if not is_proven():
            solve(model, whole_cases=True, is_relaxation=True)
    except SolverLost as error:
        proof.fault = error.fault
    return proof
