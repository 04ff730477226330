"""The exact cost of a schedule. Whatever a heuristic or CBC proposes passes through here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossfill.planner.problem import Amounts, Counts, Problem, Schedule
from crossfill.planner.truck_homes import assign_trucks, new_assignment


def leg_loads(problem: Problem, schedule: Schedule) -> Amounts:
    """By leg: the truckloads of volume and of weight on it."""
    loads = np.zeros((2 * problem.lanes, 2))
    np.add.at(loads, schedule.leg, problem.size[schedule.sku] * schedule.cases[:, None])
    return loads


def shipped_and_received(problem: Problem, schedule: Schedule) -> tuple[Counts, Counts]:
    """By SKU and DC: the cases that leave, and the cases that arrive."""
    shipped, received = np.zeros((2, *problem.surplus.shape), np.int64)
    np.add.at(shipped, (schedule.sku, problem.origin[schedule.leg]), schedule.cases)
    np.add.at(received, (schedule.sku, problem.destination[schedule.leg]), schedule.cases)
    return shipped, received


def without_idle_trucks(problem: Problem, schedule: Schedule) -> Schedule:
    """The same shipments on just the trucks that they need."""
    fullest = leg_loads(problem, schedule).reshape(-1, 4).max(axis=1)
    needed = np.ceil(fullest - problem.load_slack).astype(np.int64)
    in_use = np.bincount(schedule.leg // 2, minlength=problem.lanes) > 0
    return replace(schedule, trucks=np.maximum(needed, in_use))


def senders(problem: Problem, trucks: Counts) -> Counts | None:
    """By lane: the trucks that its first end sends. None if the fleets cannot supply them."""
    assignment = new_assignment(problem.dcs, problem.lanes)
    if not assign_trucks(trucks, problem.origin, problem.fleet, assignment):
        return None
    return assignment.sent[::2]


def cost_of(problem: Problem, schedule: Schedule) -> float:
    """Trucking + handling + shortage, or infinity if the schedule breaks a rule."""
    shipped, received = shipped_and_received(problem, schedule)
    gained = received - shipped
    if (
        (shipped > problem.holding).any()
        or (-gained > problem.surplus).any()
        or (without_idle_trucks(problem, schedule).trucks > schedule.trucks).any()
        or (schedule.trucks > problem.max_trucks).any()
        or senders(problem, schedule.trucks) is None
    ):
        return np.inf
    saved = (gained.clip(0, problem.shortage).sum(axis=1) * problem.case_value).sum()
    saved += problem.remainder_value[gained > problem.shortage].sum()
    spent = (schedule.trucks * problem.truck_cost).sum()
    spent += (schedule.cases * problem.handling[schedule.sku]).sum()
    return max(0.0, float(problem.baseline_cost + spent - saved))


class Priced(NamedTuple):
    schedule: Schedule
    cost: float

    def or_cheaper(self, other: "Priced | None") -> "Priced":
        return other if other is not None and other.cost < self.cost else self


def priced(problem: Problem, schedule: Schedule) -> Priced:
    """The schedule without its idle trucks, and what it then costs."""
    lean = without_idle_trucks(problem, schedule)
    return Priced(lean, cost_of(problem, lean))
