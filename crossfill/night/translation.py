"""Between a plan in names and units, and a part's schedule in numbers and cases."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from crossfill.night.cases import numbers
from crossfill.night.result import LOADS, ROUTES, Plan
from crossfill.planner.arrays import Counts, places_in_runs
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import NO_STOP, Schedule


@dataclass(frozen=True)
class Names:
    """What a problem's numbers stand for. A SKU that is sent is listed again for each send."""

    dcs: pl.Series
    truck_types: pl.Series
    skus: pl.Series
    case_pack: Counts


def tables_of(
    plan: Schedule, names: Names, problem: Problem, first_truck: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The routes and the loads, with trucks numbered in the order of their stops."""
    order = np.lexsort([plan.kind, *plan.stops.T[::-1]])
    truck, dcs = first_truck + np.argsort(order), names.dcs.to_list()
    routes = {
        "truck": truck,
        "truck_type": names.truck_types[plan.kind],
        "stops": [[dcs[dc] for dc in stops if dc != NO_STOP] for stops in plan.stops.tolist()],
        "hours": problem.over_hops(plan.stops, problem.hours),
        "cost": problem.over_hops(plan.stops, problem.truck_cost) * problem.cost_factor[plan.kind],
    }
    loads = {
        "truck": truck[plan.route],
        "from_dc": names.dcs[plan.origin],
        "to_dc": names.dcs[plan.destination],
        "sku": names.skus[plan.sku],
        "quantity": plan.cases * names.case_pack[plan.sku],
    }
    summed = pl.DataFrame(loads, LOADS).group_by(pl.exclude("quantity")).sum()
    return pl.DataFrame(routes, ROUTES), summed


def schedule_of(plan: Plan, names: Names, problem: Problem) -> Schedule:
    """As much of a plan as lies on the part's routes and SKUs."""
    counts = plan.routes["stops"].list.len().to_numpy().astype(np.int64)
    stops = np.full((len(counts), max(problem.max_stops, counts.max(initial=0))), NO_STOP)
    route = np.repeat(np.arange(len(counts)), counts)
    called = pl.Series([dc for each in plan.routes["stops"] for dc in each], dtype=pl.String)
    stops[route, places_in_runs(counts)] = numbers(called, names.dcs)
    is_here = ((stops != NO_STOP).sum(axis=1) == counts) & (counts <= problem.max_stops)
    stops = stops[:, : problem.max_stops].copy()
    is_named = plan.routes["truck_type"].to_numpy()[:, None] == names.truck_types.to_numpy()
    kind = (is_named * (1 + (problem.kind_fleet[stops[:, 0]] > 0))).argmax(axis=1)
    loads = plan.loads
    ends = numbers(loads["from_dc"], names.dcs), numbers(loads["to_dc"], names.dcs)
    route, units = (
        numbers(loads["truck"], plan.routes["truck"]),
        loads["quantity"].to_numpy().copy(),
    )
    free = int((~problem.is_required).sum())
    rows = []
    for sku in range(free, problem.skus):
        leg = problem.surplus[sku].argmax(), problem.shortage[sku].argmax()
        is_it = (loads["sku"] == names.skus[sku]).to_numpy()
        own = np.flatnonzero(is_it & (ends[0] == leg[0]) & (ends[1] == leg[1]))
        so_far = np.cumsum(units[own] // names.case_pack[sku]).clip(0, problem.shortage[sku].sum())
        cases = np.diff(so_far, prepend=0)
        units[own] -= cases * names.case_pack[sku]
        rows.append([route[own], np.full(len(own), sku), ends[0][own], ends[1][own], cases])
    known = numbers(loads["sku"], names.skus[:free])
    rows.append([route, known, *ends, units // np.append(names.case_pack, 1)[known] * (known >= 0)])
    schedule = Schedule(stops, kind, np.ones_like(kind), *np.concatenate(rows, axis=1))
    return schedule.where(schedule.cases > 0).with_routes(is_here & problem.can_drive(stops))
