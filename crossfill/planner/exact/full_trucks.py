"""Has CBC reload a neighbourhood of a schedule: the SKUs that compete for its full trucks."""

import numpy as np

from crossfill.planner.costing import Priced, leg_loads, priced
from crossfill.planner.exact.formulation import Model, leg_limits
from crossfill.planner.exact.program import Request
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.fitting import repack, schedule_in
from crossfill.planner.loading.trials import new_loading
from crossfill.planner.problem import Counts, Problem, Schedule
from crossfill.planner.search.one_run import Layout, load
from crossfill.planner.stop_signals import Signals

COLUMNS = 12_000
"""The most legs, summed over the SKUs, that one neighbourhood holds."""
PATIENCE_SECONDS = 30
PRICE_NOISE = (0.0, 0.05, 0.1, 0.2)


def _rival_routes(network: Network, layout: Layout, dice: np.random.Generator) -> list[Schedule]:
    """What the SKUs would do at prices near the layout's. These need not fit the trucks."""
    assert layout.price is not None
    rivals = []
    for noise in PRICE_NOISE:
        loading = new_loading(network)
        load(
            network,
            loading,
            layout.trucks,
            layout.price * dice.lognormal(0, noise, layout.price.shape),
        )
        rivals.append(schedule_in(network, loading))
    return rivals


def _neighbourhood(
    problem: Problem, schedule: Schedule, rivals: list[Schedule], dice: np.random.Generator
) -> tuple[Counts, Counts, Counts]:
    """The SKUs that rivals route otherwise, bulkiest first, and the SKUs and legs of all routes.

    If there are too many, those on which more room is at stake are the likelier to be drawn.
    """
    legs = 2 * problem.lanes
    keys = [each.sku * legs + each.leg for each in (schedule, *rivals)]
    used = np.unique(np.concatenate(keys))
    cases = np.zeros((len(keys), len(used)))
    for row, key, each in zip(cases, keys, (schedule, *rivals), strict=True):
        row[np.searchsorted(used, key)] = each.cases
    size = problem.size.max(axis=1)
    at_stake = size * np.bincount(used // legs, np.abs(cases - cases[0]).sum(axis=0), problem.skus)
    skus = np.flatnonzero(at_stake)
    skus = skus[np.argsort(dice.exponential(size=len(skus)) / at_stake[skus])]
    skus = skus[np.cumsum(np.bincount(used // legs, minlength=problem.skus)[skus]) <= COLUMNS]
    return skus[np.argsort(-size[skus], kind="stable")], used // legs, used % legs


def reload(
    problem: Problem, network: Network, layout: Layout, start: Priced, seed: int, signals: Signals
) -> Priced:
    """Solve the loading as a linear program, and make it whole from the bulkiest case down."""
    dice, schedule = np.random.default_rng(seed), start.schedule
    skus, used_sku, used_leg = _neighbourhood(
        problem, schedule, _rival_routes(network, layout, dice), dice
    )
    if not len(skus):
        return start
    is_used = np.zeros((problem.skus, 2 * problem.lanes), bool)
    is_used[used_sku, used_leg] = True
    local, rest = problem.with_skus(skus), schedule.where(~np.isin(schedule.sku, skus))
    trucks = schedule.trucks
    limits = leg_limits(local, trucks) * is_used[skus]
    reserved = np.minimum(leg_loads(problem, rest), np.repeat(trucks, 2)[:, None])
    model = Model(local, trucks, trucks, reserved, limits)
    request = Request(model.program, model.cases, dive=model.sku)
    values = signals.cbc.solve(request, patience=PATIENCE_SECONDS).values
    if values is None:
        return start
    new = model.schedule_of(np.floor(values + 1e-6))
    shipments = np.hstack([[rest.sku, rest.leg, rest.cases], [skus[new.sku], new.leg, new.cases]])
    return priced(problem, repack(problem, network, Schedule(trucks, *shipments), signals.hurry))
