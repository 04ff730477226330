"""Plans a night with a peer, and turns its answer into whole cases on named trucks."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import polars as pl

from benchmarks.peers import models, solvers
from benchmarks.peers.arrays import SLACK, Network
from benchmarks.peers.models import Model
from benchmarks.peers.program import Program
from benchmarks.peers.solvers import Answer, Terms
from crossfill.explain.order_fill import order_fill_rates
from crossfill.night.inputs import NightInputs
from crossfill.night.kpis import compute_kpis
from crossfill.night.positions import apply_shipments, compute_positions
from crossfill.night.result import SHIPMENTS, TRUCKS, NightResult, Plan

Solver = Callable[[Program, Terms], Answer]
NEARLY_WHOLE = 1e-5
SHARE_FOR_TRUCKS = 0.9
"""Of the time limit. The tightened model needs the rest to load whole cases."""
LEAST_LOADING_SECONDS = 1.0


def plan_with_peer(inputs: NightInputs, peer: str, cores: int) -> tuple[Plan | None, float | None]:
    """The plan and the trusted bound of a peer such as `cbc-tightened`, where it has them."""
    started, settings = time.monotonic(), inputs.settings.planner
    solver_name, form = peer.split("-")
    solve: Solver = getattr(solvers, solver_name)
    network = Network(inputs, compute_positions(inputs))
    model: Model = getattr(models, form)(network)
    if not len(model.flows):
        return Plan(TRUCKS.to_frame(), SHIPMENTS.to_frame()), None
    exact = form == "published"
    seconds = settings.time_limit_seconds * (1 if exact else SHARE_FOR_TRUCKS)
    terms = Terms(started + seconds, cores, settings.target_gap, cuts=exact)
    answer = solve(model.program, terms)
    if answer.values is None:
        return None, answer.lower_bound
    deadline = max(started + settings.time_limit_seconds, time.monotonic() + LEAST_LOADING_SECONDS)
    loadings = _whole_loadings(model, answer.values, solve, replace(terms, deadline=deadline))
    cases = min(loadings, key=lambda cases: _loading_cost(model, cases))
    return _plan(model, cases, answer.values), answer.lower_bound


def result_of(inputs: NightInputs, plan: Plan) -> NightResult:
    """A peer's plan with its figures, for the verifier. They say nothing of its bound."""
    positions = apply_shipments(compute_positions(inputs), plan.shipments)
    kpis = compute_kpis(inputs, plan, positions, (), order_fill_rates(inputs.orders, positions))
    return NightResult(inputs, plan, positions, kpis, ())


def _whole_loadings(
    model: Model, values: np.ndarray, solve: Solver, terms: Terms
) -> list[np.ndarray]:
    """The flows rounded down, and the solver's own loading of the SKUs that had fractions."""
    flows = values[model.flows]
    loadings = [_rounded_down(model, flows)]
    broken = np.isin(model.sku, model.sku[np.abs(flows - np.rint(flows)) > NEARLY_WHOLE])
    if broken.any():
        free = ~model.program.whole
        free[model.flows] = broken & (values[model.leg_trucks[model.leg]] > 0.5)
        whole = np.rint(values)
        answer = solve(model.program.in_whole_numbers(free, whole), terms)
        if answer.values is not None:
            whole[free] = np.rint(answer.values)
            loadings.append(whole[model.flows].astype(np.int64))
    return loadings


def _net_outflow(model: Model, cases: np.ndarray) -> np.ndarray:
    shape, size = model.network.surplus.shape, model.network.surplus.size
    out, back = (np.bincount(end, cases, size) for end in (model.source, model.target))
    return (out - back).reshape(shape)


def _rounded_down(model: Model, flows: np.ndarray) -> np.ndarray:
    """Round down, then shorten each chain whose middle DC would pass on more than it gets."""
    cases = np.floor(flows + NEARLY_WHOLE).astype(np.int64)
    while (overdrawn := _net_outflow(model, cases) > model.network.spare_cases).any():
        (leaving,) = np.nonzero(overdrawn.ravel()[model.source] & (cases > 0))
        _, one_each = np.unique(model.source[leaving], return_index=True)
        cases[leaving[one_each]] -= 1
    return cases


def _loading_cost(model: Model, cases: np.ndarray) -> float:
    network = model.network
    short = network.shortage - network.surplus + _net_outflow(model, cases) * network.pack
    return float((short.clip(0) * network.penalty).sum() + model.program.cost[model.flows] @ cases)


def _plan(model: Model, cases: np.ndarray, values: np.ndarray) -> Plan:
    """The shipments, on as few of the chosen trucks as will carry them."""
    network, legs = model.network, len(model.leg_trucks)
    needed = np.bincount(model.leg, cases, legs) > 0
    for size, capacity in network.measures:
        load = np.bincount(model.leg, cases * size[model.sku], legs)
        needed = np.maximum(needed, np.ceil((load - SLACK) / capacity))
    trucks = np.minimum(needed.reshape(2, -1).max(axis=0), np.rint(values[model.trucks]))
    from_first = np.where(np.isinf(network.fleet[network.ends[0]]), trucks, 0)
    from_first[model.contested] = np.rint(values[model.from_first]).clip(0, trucks[model.contested])
    fleet = network.lanes.select(
        "dc_a", "dc_b", trucks=trucks, trucks_from_a=from_first, trucks_from_b=trucks - from_first
    )
    leg, sku = model.leg[cases > 0], model.sku[cases > 0]
    shipments = pl.DataFrame(
        {
            "from_dc": network.dcs.gather(network.origin[leg]),
            "to_dc": network.dcs.gather(network.destination[leg]),
            "sku": network.skus.gather(sku),
            "quantity": cases[cases > 0] * network.pack[sku],
        }
    )
    return Plan(fleet.cast(TRUCKS).filter(pl.col("trucks") > 0), shipments.sort(pl.all()))
