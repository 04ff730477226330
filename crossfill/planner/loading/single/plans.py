"""Puts a schedule onto single trucks, and reads a plan off them."""

import numpy as np

from crossfill.compiling import kernel
from crossfill.planner.arrays import Counts, Flags, places_in_runs
from crossfill.planner.loading.single.cargo import (
    CASES,
    KIND,
    NOTED,
    STOP_COUNT,
    STOPS,
    Cargo,
    new_cargo,
    reshape,
)
from crossfill.planner.loading.single.cargo_rules import Rules, rules_of
from crossfill.planner.loading.single.dealing import deal
from crossfill.planner.loading.single.refill import Chains, mend, new_chains, refill
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule, padded, stop_counts
from crossfill.planner.truck_homes import senders

BIG_CASE = 0.04
"""The share of a truck from which cases are dealt first, by size. The rest go by their lots."""


def on_single_trucks(
    problem: Problem, schedule: Schedule, spare_trucks: int = 0
) -> tuple[Cargo, Chains]:
    """As much of the schedule as its trucks hold and the stock allows. They must be able to run."""
    rules = rules_of(problem)
    schedule = schedule.where(np.less(*schedule.hops_ridden())).with_routes(schedule.trucks > 0)
    sent = senders(problem, schedule.stops, schedule.kind, schedule.trucks)
    assert sent is not None
    route = np.repeat(np.arange(schedule.routes), schedule.trucks)
    stops = padded(schedule.stops, problem.max_stops)[route]
    is_turned = places_in_runs(schedule.trucks) >= sent[route]
    size = (problem.size[schedule.sku] / problem.capacity[schedule.kind[schedule.route]]).max(
        axis=1
    )
    order = np.lexsort([-size * schedule.cases, -size * (size > BIG_CASE), schedule.route])
    columns = schedule.route, schedule.sku, schedule.origin, schedule.destination, schedule.cases
    lots = np.column_stack(columns)[order]
    trucks = len(route) + spare_trucks
    loads = 2 * len(lots) + 3 * len(rules.shortages) + 20 * trucks * problem.max_stops
    loads += 20 * problem.dcs
    cargo, chains = new_cargo(rules, trucks, loads, 2 * loads), new_chains(rules)
    _set_routes(rules, cargo, stops, stop_counts(stops), schedule.kind[route])
    first_lot = np.searchsorted(lots[:, 0], np.arange(schedule.routes + 1))
    deal(rules, cargo, np.append(0, np.cumsum(schedule.trucks)), first_lot, lots)
    stops[is_turned, :2] = stops[is_turned, 1::-1]
    _set_routes(rules, cargo, stops, stop_counts(stops), schedule.kind[route])
    _mend_all(rules, cargo, chains, lots)
    return cargo, chains


@kernel
def _set_routes(rules: Rules, cargo: Cargo, stops: Counts, counts: Counts, kind: Counts) -> None:
    for truck in range(len(kind)):
        reshape(rules, cargo, truck, stops[truck], counts[truck], kind[truck])


@kernel
def _mend_all(rules: Rules, cargo: Cargo, chains: Chains, lots: Counts) -> None:
    for lot in lots:
        mend(rules, cargo, chains, lot[1], lot[2], lot[3])


@kernel
def refill_all(rules: Rules, cargo: Cargo, chains: Chains, order: Counts, stop: Flags) -> None:
    """Refill these shortages in turn."""
    for shortage in order:
        sku, dc = rules.shortages[shortage]
        if cargo.undelivered[sku] and not stop[0]:
            cargo.tally[NOTED] = 0
            refill(rules, cargo, chains, sku, dc)


def plan_of(trucks: Counts, loads: Counts) -> Schedule:
    """From a cargo's tables."""
    one_each = np.ones(len(trucks), np.int64)
    plan = Schedule(trucks[:, STOPS:], trucks[:, KIND], one_each, *loads[loads[:, CASES] > 0].T)
    return plan.with_routes(trucks[:, STOP_COUNT] > 0)
