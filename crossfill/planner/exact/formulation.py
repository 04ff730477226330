"""The tightened model of a part, one function for each rule."""

import numpy as np

from crossfill.planner.exact.program import Program
from crossfill.planner.problem import Amounts, Counts, Flags, Problem, Schedule


def _hops(problem: Problem, sources: Flags, legs: Counts, backwards: bool) -> Counts:
    """By SKU and DC: the fewest legs from a source (or to one), each leaving a DC with stock."""
    hops = np.where(sources, 0, problem.dcs).T.copy()
    blocked = np.where(problem.holding > 0, 1, problem.dcs).T.copy()
    while True:
        before = hops.sum()
        for origin, destination in zip(
            problem.origin[legs], problem.destination[legs], strict=True
        ):
            near, far = (destination, origin) if backwards else (origin, destination)
            np.minimum(hops[far], hops[near] + blocked[origin], out=hops[far])
        if hops.sum() == before:
            return hops.T


def leg_limits(problem: Problem, max_trucks: Counts) -> Counts:
    """By SKU and leg: the most cases that some best plan moves.

    L = min(origin's holding, the shortage elsewhere, the surplus elsewhere, what the destination
    can use or pass on), and 0 where every chain through the leg costs more than it saves.
    """
    origin, destination = problem.origin, problem.destination
    is_open = np.repeat(max_trucks > 0, 2)
    legs = np.flatnonzero(is_open)
    hops = (
        _hops(problem, problem.surplus > 0, legs, backwards=False)[:, origin]
        + _hops(problem, problem.wanted > 0, legs, backwards=True)[:, destination]
        + 1
    )
    pays = (hops < problem.dcs) & (hops * problem.handling[:, None] < problem.case_value[:, None])
    limit = np.minimum.reduce(
        [
            problem.holding[:, origin],
            problem.wanted.sum(axis=1)[:, None] - problem.wanted[:, origin],
            problem.surplus.sum(axis=1)[:, None] - problem.surplus[:, destination],
            (problem.wanted + problem.holding)[:, destination],
        ]
    )
    return limit * (pays & is_open)


class Model:
    """The program of a part, and the meaning of its columns.

    `reserved` is room, by leg, that shipments outside the model already take.
    """

    def __init__(
        self,
        problem: Problem,
        min_trucks: Counts,
        max_trucks: Counts,
        reserved: Amounts | None = None,
        limits: Counts | None = None,
    ) -> None:
        self.problem = problem
        self.reserved = np.zeros((2 * problem.lanes, 2)) if reserved is None else reserved
        self.program = program = Program(problem.baseline_cost)
        limits = leg_limits(problem, max_trucks) if limits is None else limits
        self.sku, self.leg = np.nonzero(limits)
        self.limit = limits[self.sku, self.leg]
        self.trucks = program.add_columns(problem.truck_cost, max_trucks)
        program.lower[self.trucks] = min_trucks
        self.cases = program.add_columns(problem.handling[self.sku], self.limit)
        self.leaves = self.sku * problem.dcs + problem.origin[self.leg]
        self.reaches = self.sku * problem.dcs + problem.destination[self.leg]
        for rule in (stock_balance, ship_from_shelf, truck_capacity, goods_need_a_truck, own_fleet):
            rule(self)

    def values_of(self, schedule: Schedule) -> Amounts:
        """The schedule's trucks, then its cases, in the order of the model's columns."""
        cases = np.zeros((self.problem.skus, 2 * self.problem.lanes))
        cases[schedule.sku, schedule.leg] = schedule.cases
        return np.append(schedule.trucks, cases[self.sku, self.leg])

    def schedule_of(self, values: Amounts) -> Schedule:
        """A solution's trucks and cases, rounded to the nearest whole."""
        whole = np.rint(values).astype(np.int64)
        cases = whole[self.cases]
        return Schedule(whole[self.trucks], self.sku, self.leg, cases).where(cases > 0)


def stock_balance(model: Model) -> None:
    """shipped − received + cases used to fill the shortage ≤ unprotected surplus.

    A shortage takes some fully used cases, then one partly used case that saves less.
    """
    problem, program = model.problem, model.program
    full, part = np.flatnonzero(problem.shortage), np.flatnonzero(problem.remainder_value)
    used_fully = program.add_columns(
        -problem.case_value[full // problem.dcs], problem.shortage.ravel()[full]
    )
    used_partly = program.add_columns(-problem.remainder_value.ravel()[part], np.ones(len(part)))
    program.add_rows(
        problem.surplus.ravel(),
        (model.leaves, model.cases, 1.0),
        (model.reaches, model.cases, -1.0),
        (full, used_fully, 1.0),
        (part, used_partly, 1.0),
    )


def ship_from_shelf(model: Model) -> None:
    """shipped ≤ on hand: a chain is simultaneous, so nothing is relayed."""
    problem = model.problem
    can_bind = (problem.holding < problem.movable[:, None]).ravel()[model.leaves]
    model.program.add_rows(
        problem.holding.ravel(), (model.leaves[can_bind], model.cases[can_bind], 1.0)
    )


def truck_capacity(model: Model) -> None:
    """Σ size · cases ≤ trucks, for volume and for weight, in each direction of a lane."""
    legs = np.arange(2 * model.problem.lanes)
    for measure in range(2):
        model.program.add_rows(
            -model.reserved[:, measure],
            (model.leg, model.cases, model.problem.size[model.sku, measure]),
            (legs, model.trucks[legs // 2], -1.0),
        )


def goods_need_a_truck(model: Model) -> None:
    """cases out / L out + cases back / L back ≤ trucks, for each SKU and lane.

    A best plan never ships one SKU both ways, so the two directions share a row.
    """
    lanes = model.problem.lanes
    undecided = model.program.lower[model.trucks][model.leg // 2] == 0
    pairs, row = np.unique((model.sku * lanes + model.leg // 2)[undecided], return_inverse=True)
    model.program.add_rows(
        np.zeros(len(pairs)),
        (row, model.cases[undecided], 1 / model.limit[undecided]),
        (np.arange(len(pairs)), model.trucks[pairs % lanes], -1.0),
    )


def own_fleet(model: Model) -> None:
    """trucks ≤ sent from one end + sent from the other, and Σ sent from a DC ≤ its fleet.

    Whole truck counts can always be sent whole, so these columns need not be integer.
    """
    problem, program = model.problem, model.program
    most = np.repeat(program.upper[model.trucks], 2)
    if (np.bincount(problem.origin, most, problem.dcs) <= problem.fleet).all():
        return
    sent = program.add_columns(0.0, most)
    lanes = np.arange(problem.lanes)
    program.add_rows(
        np.zeros(problem.lanes), (lanes, model.trucks, 1.0), (np.repeat(lanes, 2), sent, -1.0)
    )
    program.add_rows(problem.fleet, (problem.origin, sent, 1.0))
