"""The tightened model of a part, one function for each rule.

No plan costs less than its optimum. If each truck has a load of its own, that optimum is a plan.
"""

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags, places_in_runs
from crossfill.planner.big_cases import Measures
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.model.columns import Columns
from crossfill.planner.problem import NO_LANE, Problem
from crossfill.planner.schedule import NO_STOP


class Model(Columns):
    """The program of a part. It is exact for plans that cost at most `cutoff`.

    `reserved` is room, by entry, hop and measure, that loads outside the model already take.
    """

    def __init__(
        self,
        problem: Problem,
        routes: Candidates,
        cutoff: float,
        measures: Measures | None = None,
        reserved: Amounts | None = None,
        allowed: Flags | None = None,
    ) -> None:
        super().__init__(problem, routes, allowed)
        self.measures = measures or problem.measures
        shape = (*routes.stops.shape, self.measures.size.shape[1])
        self.reserved = np.zeros(shape) if reserved is None else reserved
        self.roominess = 1 + max(problem.load_slack, 1e-9)
        """What rounding may add to a truck's room. It is the same in any units, and so are ties."""
        self.leaves = self.sku * problem.dcs + self.origin
        self.reaches = self.sku * problem.dcs + self.destination
        self.short_at, self.short = shortage_cost(self, cutoff)
        stock_balance(self)
        ship_from_shelf(self)
        truck_capacity(self)
        goods_need_a_truck(self)
        shared_goods_need_a_truck(self)
        own_fleet(self)
        lane_limit(self)
        single_trucks_in_order(self)
        if routes.is_tour.any():
            shortage_needs_a_visit(self)


def shortage_cost(model: Model, cutoff: float) -> tuple[Counts, Counts]:
    """Each case left short costs its value, and a partly used one less. Gives cells and columns.

    One case at twice the cutoff already rules a plan out. So no value need be higher, which keeps
    the numbers small, and that value forces a required shipment.
    """
    problem, program = model.problem, model.program
    full, part = np.flatnonzero(problem.shortage), np.flatnonzero(problem.remainder_value)
    cells = np.append(full, part)
    value = np.append(problem.case_value[full // problem.dcs], problem.remainder_value.flat[part])
    cases = np.append(problem.shortage.flat[full], np.ones(len(part)))
    program.constant = max(0.0, problem.baseline_cost - float((value * cases).sum()))
    value[problem.is_required[cells // problem.dcs]] = np.inf
    return cells, program.add_columns(value.clip(0, 2 * cutoff), cases)


def stock_balance(model: Model) -> None:
    """shipped − received − cases left short ≤ unprotected surplus − shortage."""
    model.program.add_rows(
        (model.problem.surplus - model.problem.wanted).ravel(),
        (model.leaves, model.cases, 1.0),
        (model.reaches, model.cases, -1.0),
        (model.short_at, model.short, -1.0),
    )


def ship_from_shelf(model: Model) -> None:
    """shipped ≤ on hand: a chain is simultaneous, so nothing is relayed."""
    problem = model.problem
    can_bind = (problem.holding < problem.movable[:, None]).ravel()[model.leaves]
    model.program.add_rows(
        problem.holding.ravel(), (model.leaves[can_bind], model.cases[can_bind], 1.0)
    )


def truck_capacity(model: Model) -> None:
    """Σ size · cases aboard ≤ capacity · trucks, on every hop and in every measure.

    A leg's shared load takes the room of its round trips, and room that tours set aside for it.
    """
    program, routes, rides = model.program, model.routes, model.routes.rides
    measures, width = model.measures, routes.stops.shape[1]
    own, shared = np.flatnonzero(model.is_own), np.flatnonzero(~model.is_own)
    on_tour = routes.is_tour[rides.route[model.sharing]]
    touring, direct = model.sharing[on_tour], model.sharing[~on_tour]
    load, load_hop = _hops_ridden(routes, model.ride[own])
    part, part_hop = _hops_ridden(routes, touring)
    hops = np.arange(routes.stops.size)
    for measure, size in enumerate(measures.size.T):
        room = measures.capacity[routes.kind, measure] * model.roominess
        set_aside = program.add_columns(0.0, (room * routes.most)[rides.route[touring]])
        program.add_rows(
            -model.reserved[:, :, measure].ravel(),
            (load_hop, model.cases[own[load]], size[model.sku[own[load]]]),
            (part_hop, set_aside[part], 1.0),
            (hops, model.trucks[hops // width], -room[hops // width]),
        )
        program.add_rows(
            np.zeros(len(model.leg_origin)),
            (model.leg[shared], model.cases[shared], size[model.sku[shared]]),
            (model.ride_leg[touring], set_aside, -1.0),
            (model.ride_leg[direct], model.trucks[rides.route[direct]], -room[rides.route[direct]]),
        )


def _hops_ridden(routes: Candidates, rides: Counts) -> tuple[Counts, Counts]:
    """For each hop of each of these rides: the ride's place among them, and the hop's number."""
    route, first, beyond = (column[rides] for column in routes.rides[:3])
    place = np.repeat(np.arange(len(rides)), beyond - first)
    return place, (route * routes.stops.shape[1] + first)[place] + places_in_runs(beyond - first)


def goods_need_a_truck(model: Model) -> None:
    """cases out / L out + cases back / L back ≤ trucks, for each SKU, route and pair of stops.

    L is the leg's limit, or what fills a truck. A best plan never ships one SKU both ways.
    """
    routes, dcs = model.routes, model.problem.dcs
    loads = np.flatnonzero(model.is_own & (routes.fewest < routes.most)[model.entry])
    sku, entry = model.sku[loads], model.entry[loads]
    most = np.minimum(model.limit[loads], model.per_truck[sku, routes.kind[entry]])
    low, high = np.sort([model.origin[loads], model.destination[loads]], axis=0)
    keys = ((sku * dcs + low) * dcs + high) * len(routes) + entry
    keys, row = np.unique(keys, return_inverse=True)
    model.program.add_rows(
        np.zeros(len(keys)),
        (row, model.cases[loads], 1 / most),
        (np.arange(len(keys)), model.trucks[keys % len(routes)], -1.0),
    )


def shared_goods_need_a_truck(model: Model) -> None:
    """cases / L ≤ served ≤ Σ trucks that serve the leg and are large enough for the SKU."""
    program, routes, legs = model.program, model.routes, len(model.leg_origin)
    loads, entry = np.flatnonzero(~model.is_own), routes.rides.route[model.sharing]
    if not len(loads):
        return
    classes, sku_class = np.unique(model.problem.fits, axis=0, return_inverse=True)
    served = program.add_columns(0.0, np.ones(len(classes) * legs))
    size_class, ride = np.nonzero(classes[:, routes.kind[entry]])
    program.add_rows(
        np.zeros(len(served)),
        (np.arange(len(served)), served, 1.0),
        (size_class * legs + model.ride_leg[model.sharing[ride]], model.trucks[entry[ride]], -1.0),
    )
    program.add_rows(
        np.zeros(len(loads)),
        (np.arange(len(loads)), model.cases[loads], 1 / model.limit[loads]),
        (
            np.arange(len(loads)),
            served[sku_class[model.sku[loads]] * legs + model.leg[loads]],
            -1.0,
        ),
    )


def own_fleet(model: Model) -> None:
    """trucks ≤ sent from one end + from the other, and a DC sends ≤ its fleet, also of each kind.

    A tour has one home. Whole trucks can always be sent whole, so `sent` need not be integer.
    """
    problem, program, routes = model.problem, model.program, model.routes
    entry, end = np.nonzero(np.column_stack([routes.most > 0, ~routes.is_tour]))
    home, most = routes.stops[entry, end], routes.most[entry]
    pool, limits = home * problem.kinds + routes.kind[entry], problem.kind_fleet.ravel()
    has_enough = np.bincount(home, most, problem.dcs) <= problem.fleet
    if has_enough.all() and (np.bincount(pool, most, len(limits)) <= limits).all():
        return
    sent = program.add_columns(0.0, most)
    entries = np.arange(len(routes))
    program.add_rows(np.zeros(len(routes)), (entries, model.trucks, 1.0), (entry, sent, -1.0))
    program.add_rows(problem.fleet, (home, sent, 1.0))
    program.add_rows(limits, (pool, sent, 1.0))


def lane_limit(model: Model) -> None:
    """Σ trucks whose route uses a lane ≤ its limit."""
    lanes = model.problem.lanes_of(model.routes.stops)
    lanes[~model.routes.is_tour, 1] = NO_LANE
    entry, hop = np.nonzero(lanes != NO_LANE)
    model.program.add_rows(model.problem.max_trucks, (lanes[entry, hop], model.trucks[entry], 1.0))


def single_trucks_in_order(model: Model) -> None:
    """trucks / their most ≤ the single truck before them on the same route, which is alike."""
    routes = model.routes
    keys = np.column_stack([routes.stops, routes.kind])
    later = np.flatnonzero((keys[1:] == keys[:-1]).all(axis=1)) + 1
    rows = np.arange(len(later))
    model.program.add_rows(
        np.zeros(len(later)),
        (rows, model.trucks[later], 1 / routes.most[later]),
        (rows, model.trucks[later - 1], -1.0),
    )


def shortage_needs_a_visit(model: Model) -> None:
    """cases left short ≥ shortage · (1 − visits), where visits = Σ trucks that call at the DC.

    Tours overlap, so branching on a DC's visits settles more than branching on one tour.
    """
    program, routes, dcs = model.program, model.routes, model.problem.dcs
    entry, stop = np.nonzero(routes.stops != NO_STOP)
    dc, rows = routes.stops[entry, stop], np.arange(len(model.short))
    visits = program.add_columns(0.0, np.bincount(dc, routes.most[entry], dcs))
    model.counts = np.append(model.counts, visits)
    program.add_sums(visits, (dc, model.trucks[entry], 1.0))
    program.add_rows(
        -np.ones(len(rows)),
        (rows, model.short, -1 / program.upper[model.short]),
        (rows, visits[model.short_at % dcs], -1.0),
    )
