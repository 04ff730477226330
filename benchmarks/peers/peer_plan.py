"""Plans a night with a peer, and turns its answer into whole cases on single trucks."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import polars as pl

from benchmarks.peers import models, solvers
from benchmarks.peers.arrays import Network
from benchmarks.peers.carriers import list_carriers
from benchmarks.peers.packing import Packed, pack
from benchmarks.peers.program import Program
from benchmarks.peers.solvers import Answer, Terms
from benchmarks.peers.trucking import Model
from crossfill.explain.order_fill import order_fill_rates
from crossfill.night.inputs import NightInputs
from crossfill.night.kpis import compute_kpis
from crossfill.night.positions import apply_shipments, compute_positions
from crossfill.night.result import LOADS, ROUTES, NightResult, Plan
from crossfill.night.terms import truck_types, usable_lanes

Solver = Callable[[Program, Terms], Answer]
NEARLY_WHOLE = 1e-5
SHARES_OF_TIME = {"published": (1, 1), "trucks": (0.25, 0.3)}
"""By when a model must have chosen its trucks, and loaded them. The others have (0.9, 1)."""
LEAST_LOADING_SECONDS = 1.0
BIG_CASES = 0.1
"""The mean case of a night with big cases takes this much of the smallest truck."""
MOST_SPLIT_FLOWS = 2_000_000


def suits(inputs: NightInputs, peer: str) -> bool:
    """Whether the peer's model is meant for such a night. It can be run on any."""
    form = peer.split("-")[1]
    if form == "routes":
        return inputs.settings.trucks.max_stops > 2
    if form == "trucks":
        volumes = inputs.items.select(pl.col("unit_volume") * pl.col("case_pack").fill_null(1))
        return volumes.mean().item() > BIG_CASES * truck_types(inputs)["volume"].to_numpy().min()
    if form == "split":
        shortages = (compute_positions(inputs)["shortage_before"] > 0).sum()
        return shortages * 2 * len(usable_lanes(inputs)) <= MOST_SPLIT_FLOWS
    return True


def plan_with_peer(inputs: NightInputs, peer: str) -> tuple[Plan | None, float | None]:
    """The plan and the trusted bound of a peer such as `cbc-tightened`, where it has them."""
    started, limit = time.monotonic(), inputs.settings.planner.time_limit_seconds
    solver_name, form = peer.split("-")
    solve: Solver = getattr(solvers, solver_name)
    max_stops = inputs.settings.trucks.max_stops if form in ("routes", "trucks") else 2
    carriers, has_every_route = list_carriers(inputs, max_stops)
    no_trucks = Plan.of(ROUTES.to_frame(), LOADS.to_frame())
    if not carriers:
        return no_trucks, None
    model = Model(Network(inputs, compute_positions(inputs)), carriers)
    {"published": models.published, "split": models.split}.get(form, models.tightened)(model)
    if not len(model.flows):
        return no_trucks, None

    choosing, loading = (started + limit * share for share in SHARES_OF_TIME.get(form, (0.9, 1)))
    terms = Terms(choosing, inputs.settings.planner.target_gap, cuts=form == "published")
    answer = solve(model.program, terms)
    bound = answer.lower_bound if has_every_route else None
    if answer.values is None:
        return None, bound
    terms = replace(terms, deadline=max(loading, time.monotonic() + LEAST_LOADING_SECONDS))
    plans = [
        pack(model, answer.values, cases)
        for cases in _whole_cases(model, answer.values, solve, terms)
    ]
    if form == "trucks":
        terms = replace(terms, deadline=started + limit, cuts=True)
        plans += _truck_by_truck(model, answer.values, solve, terms)
    return min(plans, key=lambda packed: packed.cost).plan, bound


def result_of(inputs: NightInputs, plan: Plan) -> NightResult:
    """A peer's plan with its figures, for the verifier. They say nothing of its bound."""
    positions = apply_shipments(compute_positions(inputs), plan.shipments)
    kpis = compute_kpis(inputs, plan, positions, (), order_fill_rates(inputs.orders, positions))
    return NightResult(inputs, plan, positions, kpis, ())


def _whole_cases(model: Model, values: np.ndarray, solve: Solver, terms: Terms) -> list[np.ndarray]:
    """The flows rounded down, and the solver's own loading of the SKUs that had fractions."""
    flows = values[model.flows]
    loadings = [np.floor(flows + NEARLY_WHOLE).astype(np.int64)]
    broken = np.isin(model.sku, model.sku[np.abs(flows - np.rint(flows)) > NEARLY_WHOLE])
    if broken.any():
        free, whole, rounded = ~model.program.whole, np.zeros(len(values), bool), np.rint(values)
        trucks = np.bincount(model.ridden, rounded[model.trucks[model.rider]])
        free[model.flows] = whole[model.flows] = broken & (trucks[model.leg] > 0)
        answer = solve(model.program.restricted(free, whole, rounded), terms)
        if answer.values is not None:
            rounded[free] = np.rint(answer.values)
            loadings.append(rounded[model.flows].astype(np.int64))
    return loadings


def _truck_by_truck(pooled: Model, values: np.ndarray, solve: Solver, terms: Terms) -> list[Packed]:
    """Choose again among single trucks: on each route in use, one more of each type than it had."""
    counts = list(zip(pooled.carriers, np.rint(values[pooled.trucks]).astype(int), strict=True))
    used = {carrier.stops for carrier, count in counts if count}
    trucks = [each for each, count in counts if each.stops in used for _ in range(count + 1)]
    if not trucks:
        return []
    model = Model(pooled.network, trucks, singly=True)
    models.tightened(model, whole_flows=True)
    found = solve(model.program, terms).values
    return [] if found is None else [pack(model, found, np.rint(found[model.flows]).astype(int))]
