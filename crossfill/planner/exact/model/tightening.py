"""Adds to a model whichever tighter inequalities suit it, and are small enough."""

import numpy as np

from crossfill.planner.arrays import Counts, places_in_runs
from crossfill.planner.exact.model.columns import Columns
from crossfill.planner.exact.model.formulation import Model
from crossfill.planner.exact.model.load_cuts import LoadCuts
from crossfill.planner.exact.model.lots import LotCuts
from crossfill.planner.exact.program import CutSource

MOST_LOTS, LARGEST_LOT = 4_000, 40
THIN = 5
"""Shortages for each DC. With more, a lane carries too many lots for their sizes to matter."""


def has_few_lots(columns: Columns) -> bool:
    problem, limit = columns.problem, columns.leg_limit
    is_thin = np.count_nonzero(problem.wanted) <= THIN * problem.dcs
    return bool(is_thin and limit.sum() <= MOST_LOTS and 0 < limit.max(initial=0) <= LARGEST_LOT)


def has_big_cases(columns: Columns) -> bool:
    """On round trips, that is. A tour's room is not one leg's alone."""
    measures = columns.problem.measures
    return measures.size.shape[1] > measures.physical and not columns.routes.is_tour.any()


def tighten(model: Model) -> tuple[CutSource, ...]:
    """Add the rows and columns. Gives the sources of further rows, too many to add at once."""
    lot_cuts = one_lot_a_leg(model) if has_few_lots(model) else []
    return (*lot_cuts, *(_load_cuts(model) if has_big_cases(model) else []))


def one_lot_a_leg(model: Model) -> list[LotCuts]:
    """cases = Σ size · lot, for each SKU and leg. A lot is 1 if just so many cases move."""
    problem, program, limit = model.problem, model.program, model.leg_limit.ravel()
    flow, cases = np.repeat(np.arange(len(limit)), limit), places_in_runs(limit) + 1
    sku, leg = np.divmod(flow, len(model.leg_origin))
    lots, of_load = program.add_columns(0.0, np.ones(len(flow))), model.sku * len(model.leg_origin)
    for sign in (1.0, -1.0):
        terms = (flow, lots, sign * cases), (of_load + model.leg, model.cases, -sign)
        program.add_rows(np.zeros(len(limit)), *terms)
    lots_need_a_truck(model, lots, sku, leg)
    short_sku, short_dc = np.divmod(model.short_at, problem.dcs)
    by_lot, sources = (lots, cases, model.leg_origin[leg], model.leg_destination[leg]), []
    for each in np.unique(sku):
        need, is_short = problem.wanted[each] - problem.surplus[each], short_sku == each
        column, size, origin, destination = (values[sku == each] for values in by_lot)
        short = model.short[is_short], short_dc[is_short]
        sources.append(LotCuts(column, size, origin, destination, need, *short))
    return sources


def lots_need_a_truck(model: Model, lots: Counts, sku: Counts, leg: Counts) -> None:
    """Σ lots out + Σ lots back ≤ served ≤ min(1, Σ trucks that serve the legs), for each SKU.

    A tour may serve one direction only, so with tours each has its own row.
    """
    program, rides, dcs = model.program, model.routes.rides, model.problem.dcs
    ends = np.stack([model.leg_origin, model.leg_destination])
    counted = np.ones(len(rides.route), bool)
    if not model.routes.is_tour.any():
        ends, counted = np.sort(ends, axis=0), rides.first == 0
    links, link = np.unique(ends[0] * dcs + ends[1], return_inverse=True)
    served = program.add_columns(0.0, np.ones(len(links)))
    program.add_rows(
        np.zeros(len(links)),
        (np.arange(len(links)), served, 1.0),
        (link[model.ride_leg[counted]], model.trucks[rides.route[counted]], -1.0),
    )
    keys, row = np.unique(sku * len(links) + link[leg], return_inverse=True)
    rows = np.arange(len(keys))
    program.add_rows(np.zeros(len(keys)), (row, lots, 1.0), (rows, served[keys % len(links)], -1.0))


def _load_cuts(model: Model) -> list[LoadCuts]:
    problem, routes, sources = model.problem, model.routes, []
    for leg in np.unique(model.leg):
        loads, entries = model.leg == leg, routes.rides.route[model.ride_leg == leg]
        for measure in range(problem.measures.physical):
            size = problem.size[model.sku[loads], measure]
            room = problem.capacity[routes.kind[entries], measure] * model.roominess
            sources.append(LoadCuts(model.cases[loads], size, model.trucks[entries], room))
    return sources
