"""Has CBC reload a neighbourhood of a plan: the SKUs that compete for its full trucks."""

from dataclasses import replace

import numpy as np

from crossfill.planner.arrays import Counts, Flags
from crossfill.planner.costing import Priced, hop_loads
from crossfill.planner.exact.messages import Request, money_unit
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.model.formulation import Model
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.finishing import plan_from, rival_loadings
from crossfill.planner.loading.pooled.fitting import is_crowded
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule
from crossfill.planner.stop_signals import Signals

COLUMNS = 12_000
"""The most legs, summed over the SKUs, that one neighbourhood holds."""
PATIENCE_SECONDS = 30


def _neighbourhood(
    problem: Problem, loadings: list[Schedule], dice: np.random.Generator
) -> tuple[Counts, Flags]:
    """The SKUs that the loadings route differently, bulkiest first, and the legs that each uses.

    If there are too many, those on which more room is at stake are the likelier to be drawn.
    """
    dcs = problem.dcs
    keys = [(each.sku * dcs + each.origin) * dcs + each.destination for each in loadings]
    used = np.unique(np.concatenate(keys))
    cases = np.zeros((len(keys), len(used)))
    for row, key, each in zip(cases, keys, loadings, strict=True):
        np.add.at(row, np.searchsorted(used, key), each.cases)
    size, (sku, leg) = problem.size.max(axis=1), np.divmod(used, dcs * dcs)
    at_stake = size * np.bincount(sku, np.abs(cases - cases[0]).sum(axis=0), problem.skus)
    skus = np.flatnonzero(at_stake)
    skus = skus[np.argsort(dice.exponential(size=len(skus)) / at_stake[skus])]
    skus = skus[np.cumsum(np.bincount(sku, minlength=problem.skus)[skus]) <= COLUMNS]
    skus = skus[np.argsort(-size[skus], kind="stable")]
    place = np.full(problem.skus, len(skus))
    place[skus] = np.arange(len(skus))
    is_used = np.zeros((len(skus) + 1, dcs * dcs), bool)
    is_used[place[sku], leg] = True
    return skus, is_used[:-1].reshape(-1, dcs, dcs)


def reload(
    problem: Problem, network: Network, start: Priced, seed: int, signals: Signals
) -> Priced:
    """Solve the loading as a linear program, and make it whole from the bulkiest case down.

    If a route is crowded, the program also chooses how many trucks each route has.
    """
    pooled = start.schedule.pooled()
    loadings = [pooled, *rival_loadings(problem, network, pooled, seed)]
    dice = np.random.default_rng(seed)
    skus, is_used = _neighbourhood(problem, loadings, dice)
    if not len(skus) or start.cost == 0:
        return start
    rest, measures = pooled.where(~np.isin(pooled.sku, skus)), problem.measures
    room = measures.capacity[pooled.kind, None] * pooled.trucks[:, None, None]
    routes = Candidates.fixed_at(pooled)
    if is_crowded(pooled.trucks):
        routes = replace(routes, fewest=np.ones_like(routes.most), most=2 * routes.most + 2)
    model = Model(
        problem.with_skus(skus),
        routes,
        start.cost,
        measures=replace(measures, size=measures.size[skus]),
        reserved=np.minimum(hop_loads(rest, measures.size), room),
        allowed=is_used,
    )
    money = money_unit(network.money_scale, start.cost)
    free = dice.permutation(model.trucks[routes.fewest < routes.most])
    whole, order = np.append(free, model.cases), np.append(np.arange(-len(free), 0), model.sku)
    request = Request(model.program, whole, money, dive=order)
    values = signals.cbc.solve(request, patience=PATIENCE_SECONDS).values
    if values is None:
        return start
    new = model.schedule_of(np.floor(values + 1e-6))
    both = Schedule.joined([rest, replace(new, sku=skus[new.sku])])
    together = replace(both.pooled(), trucks=np.rint(values[model.trucks]).astype(np.int64))
    return plan_from(problem, network, together, signals.hurry)
