"""The exact cost of a plan. Whatever a heuristic or CBC proposes passes through here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.problem import NO_LANE, Problem
from crossfill.planner.schedule import Schedule, stop_counts
from crossfill.planner.truck_homes import senders


def hop_loads(schedule: Schedule, size: Amounts) -> Amounts:
    """By route, hop and measure: what is aboard."""
    loads = np.zeros((*schedule.stops.shape, size.shape[1]))
    first, beyond = schedule.hops_ridden()
    for hop, measure in np.ndindex(loads.shape[1:]):
        aboard = size[schedule.sku, measure] * schedule.cases * ((first <= hop) & (hop < beyond))
        loads[:, hop, measure] = np.bincount(schedule.route, aboard, schedule.routes)
    return loads


def shipped_and_received(problem: Problem, schedule: Schedule) -> tuple[Counts, Counts]:
    """By SKU and DC: the cases that leave, and the cases that arrive."""
    shipped, received = np.zeros((2, *problem.surplus.shape), np.int64)
    np.add.at(shipped, (schedule.sku, schedule.origin), schedule.cases)
    np.add.at(received, (schedule.sku, schedule.destination), schedule.cases)
    return shipped, received


def route_costs(problem: Problem, stops: Counts, kind: Counts) -> Amounts:
    """By route: the cost of one truck."""
    return problem.over_hops(stops, problem.truck_cost) * problem.cost_factor[kind]


def lane_use(problem: Problem, stops: Counts, trucks: Counts) -> Counts:
    """By lane: the trucks that use it, once each."""
    lanes = problem.lanes_of(stops)
    lanes[stop_counts(stops) == 2, 1] = NO_LANE
    each = np.broadcast_to(trucks[:, None], lanes.shape)[lanes != NO_LANE]
    return np.bincount(lanes[lanes != NO_LANE], each, problem.lanes).astype(np.int64)


def can_run(problem: Problem, stops: Counts, kind: Counts, trucks: Counts) -> bool:
    """Whether these trucks keep the rules of routes, lanes and fleets, whatever they carry."""
    return bool(
        problem.can_drive(stops)[trucks > 0].all()
        and (lane_use(problem, stops, trucks) <= problem.max_trucks).all()
        and senders(problem, stops, kind, trucks) is not None
    )


def cost_of(problem: Problem, plan: Schedule) -> float:
    """Trucking + handling + shortage, or infinity if it is no plan or breaks a rule."""
    shipped, received = shipped_and_received(problem, plan)
    gained = received - shipped
    room = problem.capacity[plan.kind, None] * (1 + problem.load_slack)
    if (
        (plan.trucks != 1).any()
        or (shipped > problem.holding).any()
        or (-gained > problem.surplus).any()
        or (received < problem.shortage)[problem.is_required].any()
        or np.greater_equal(*plan.hops_ridden()).any()
        or (hop_loads(plan, problem.size) > room).any()
        or not can_run(problem, plan.stops, plan.kind, plan.trucks)
    ):
        return np.inf
    saved = (gained.clip(0, problem.shortage).sum(axis=1) * problem.case_value).sum()
    saved += problem.remainder_value[gained > problem.shortage].sum()
    spent = route_costs(problem, plan.stops, plan.kind).sum()
    spent += (plan.cases * problem.handling[plan.sku]).sum()
    return max(0.0, float(problem.baseline_cost - saved + spent))


class Priced(NamedTuple):
    schedule: Schedule
    cost: float

    def or_cheaper(self, other: "Priced | None") -> "Priced":
        """The other only if it saves more than rounding could."""
        return other if other is not None and other.cost < self.cost * (1 - 1e-11) else self


def priced(problem: Problem, plan: Schedule) -> Priced:
    """The plan without its empty trucks, each round trip from an end that has a truck to send."""
    plan = plan.tidied()
    plan = plan.with_routes(np.bincount(plan.route, minlength=plan.routes) > 0)
    sent = senders(problem, plan.stops, plan.kind, plan.trucks)
    if sent is not None:
        stops = plan.stops.copy()
        stops[sent == 0, :2] = stops[sent == 0, 1::-1]
        plan = replace(plan, stops=stops)
    return Priced(plan, cost_of(problem, plan))
