"""Adds to a model whichever tighter inequalities suit it, and are small enough."""

import numpy as np

from crossfill.planner.arrays import Counts, places_in_runs
from crossfill.planner.exact.model.columns import Columns
from crossfill.planner.exact.model.flows import Flows, split_by_shortage, used_legs_need_a_truck
from crossfill.planner.exact.model.formulation import Model
from crossfill.planner.exact.model.load_cuts import LoadCuts
from crossfill.planner.exact.model.lots import LotCuts
from crossfill.planner.exact.program import CutSource
from crossfill.planner.problem import Problem

THIN = 5
"""Shortages for each DC. With more, the other relaxations do as well, and sooner."""
MOST_SHARES = 12_000
MOST_LOTS, LARGEST_LOT = 4_000, 40


def has_big_cases(problem: Problem) -> bool:
    return problem.measures.size.shape[1] > problem.measures.physical


def is_thin(problem: Problem) -> bool:
    return np.count_nonzero(problem.wanted) <= THIN * problem.dcs


def can_tighten_flows(columns: Columns) -> bool:
    flows = Flows(columns)
    return is_thin(columns.problem) and (_can_split(columns.problem, flows) or _has_lots(flows))


def _can_split(problem: Problem, flows: Flows) -> bool:
    return is_thin(problem) and 0 < flows.shares.sum() <= MOST_SHARES


def _has_lots(flows: Flows) -> bool:
    columns = flows.limit.sum() + 2 * flows.shares.sum()
    return columns <= MOST_LOTS and flows.limit.max(initial=0) <= LARGEST_LOT


def tighten(model: Model) -> list[CutSource]:
    """Add the rows and columns. Gives the sources of further rows, too many to add at once."""
    flows, sources = Flows(model), list[CutSource]()
    can_split, has_lots = _can_split(model.problem, flows), _has_lots(flows)
    if can_split or has_lots:
        used = used_legs_need_a_truck(model, flows)
    if can_split:
        split_by_shortage(model, flows, used)
    if has_lots:
        sources += one_lot_a_flow(model, flows, used)
    if has_big_cases(model.problem) and not model.routes.is_tour.any():
        sources += _load_cuts(model)
    return sources


def one_lot_a_flow(model: Model, flows: Flows, used: Counts) -> list[LotCuts]:
    """cases = Σ size · lot, and Σ lots ≤ used, for each flow."""
    program, problem, rows = model.program, model.problem, np.arange(len(flows))
    flow, cases = np.repeat(rows, flows.limit), places_in_runs(flows.limit) + 1
    lots = program.add_columns(0.0, np.ones(len(flow)))
    program.add_rows(np.zeros(len(flows)), (flow, lots, 1.0), (rows, used, -1.0))
    for sign in (1.0, -1.0):
        terms = (flow, lots, sign * cases), (flows.of_load, model.cases, -sign)
        program.add_rows(np.zeros(len(flows)), *terms)
    need, (short_sku, short_dc) = (
        problem.wanted - problem.surplus,
        divmod(model.short_at, problem.dcs),
    )
    by_lot = (lots, cases, flows.origin[flow], flows.destination[flow])
    sources = []
    for sku in np.unique(flows.sku):
        own, is_short = [each[flows.sku[flow] == sku] for each in by_lot], short_sku == sku
        sources.append(LotCuts(*own, need[sku], model.short[is_short], short_dc[is_short]))
    return sources


def _load_cuts(model: Model) -> list[LoadCuts]:
    problem, routes, sources = model.problem, model.routes, []
    for leg in np.unique(model.leg):
        loads, entries = model.leg == leg, routes.rides.route[model.ride_leg == leg]
        for measure in range(problem.measures.physical):
            size = problem.size[model.sku[loads], measure]
            room = problem.capacity[routes.kind[entries], measure] * model.roominess
            sources.append(LoadCuts(model.cases[loads], size, model.trucks[entries], room))
    return sources
