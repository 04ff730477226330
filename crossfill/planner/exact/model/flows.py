"""Tighter links between goods and trucks, for parts with few shortages.

Where a lane carries a few cases, the plain model opens it by only a sliver.
"""

import numpy as np

from crossfill.planner.arrays import Counts, places_in_runs
from crossfill.planner.exact.model.columns import Columns
from crossfill.planner.exact.model.formulation import Model


class Flows:
    """A flow is all the loads of one SKU on one leg."""

    def __init__(self, columns: Columns) -> None:
        problem, legs = columns.problem, len(columns.leg_origin)
        keys, self.of_load = np.unique(columns.sku * legs + columns.leg, return_inverse=True)
        self.sku, self.leg = np.divmod(keys, legs)
        self.origin = columns.leg_origin[self.leg]
        self.destination = columns.leg_destination[self.leg]
        self.limit = columns.leg_limit[self.sku, self.leg]
        passes_on = self.sku[self.limit > problem.wanted[self.sku, self.destination]]
        shortages = np.count_nonzero(problem.wanted, axis=1)
        is_mixed = (shortages > 1) & np.isin(np.arange(problem.skus), passes_on)
        self.shares = (shortages * is_mixed)[self.sku]
        """By flow: the shortages that it may serve, or 0 if that is plain without splitting it."""

    def __len__(self) -> int:
        return len(self.sku)


def used_legs_need_a_truck(model: Model, flows: Flows) -> Counts:
    """used out + used back ≤ Σ trucks that serve the legs, for each SKU. Gives `used`, by flow.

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
    used = program.add_columns(0.0, np.ones(len(flows)))
    keys, row = np.unique(flows.sku * len(links) + link[flows.leg], return_inverse=True)
    rows = np.arange(len(keys))
    program.add_rows(np.zeros(len(keys)), (row, used, 1.0), (rows, served[keys % len(links)], -1.0))
    return used


def split_by_shortage(model: Model, flows: Flows, used: Counts) -> None:
    """share ≤ shortage · used, where a share is the part of a flow that serves one shortage.

    Each shortage's shares form chains from DCs with a surplus, and a flow's sum to its cases.
    """
    problem, program, dcs = model.problem, model.program, model.problem.dcs
    cells = np.flatnonzero(problem.wanted)
    cells = cells[np.isin(cells // dcs, flows.sku[flows.shares > 0])]
    (sku, short_dc), wanted = np.divmod(cells, dcs), problem.wanted.flat[cells]
    flow = np.repeat(np.arange(len(flows)), flows.shares)
    shortage = np.searchsorted(sku, flows.sku[flow]) + places_in_runs(flows.shares)
    onward = flows.origin[flow] != short_dc[shortage]
    flow, shortage = flow[onward], shortage[onward]
    most, rows = np.minimum(wanted[shortage], flows.limit[flow]), np.arange(len(flow))
    share = program.add_columns(0.0, most)
    program.add_rows(np.zeros(len(flow)), (rows, share, 1 / most), (rows, used[flow], -1.0))
    program.add_rows(np.zeros(len(flows)), (flow, share, 1.0), (flows.of_load, model.cases, -1.0))

    served, source = np.nonzero(problem.surplus[sku])
    given = program.add_columns(
        0.0, np.minimum(problem.surplus[sku[served], source], wanted[served])
    )
    program.add_rows(problem.surplus.ravel(), (sku[served] * dcs + source, given, 1.0))
    balance, homes = np.zeros(len(cells) * dcs), np.arange(len(cells)) * dcs + short_dc
    balance[homes] = -wanted
    is_split = np.isin(model.short_at, cells)
    program.add_rows(
        balance,
        (shortage * dcs + flows.origin[flow], share, 1.0),
        (shortage * dcs + flows.destination[flow], share, -1.0),
        (served * dcs + source, given, -1.0),
        (homes[np.searchsorted(cells, model.short_at[is_split])], model.short[is_split], -1.0),
    )
