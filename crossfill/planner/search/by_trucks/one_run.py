"""One run of the annealer: load some trucks, anneal, borrow from other runs, and make a plan."""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, linked_groups
from crossfill.planner.costing import Priced, can_run
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.finishing import finished
from crossfill.planner.loading.pooled.fitting import is_crowded
from crossfill.planner.loading.pooled.slots import KEPT, TRIAL
from crossfill.planner.loading.pooled.trials import Loading, try_trucks
from crossfill.planner.loading.pooled.truck_layouts import (
    Layout,
    Trucks,
    layout_in,
    loaded,
    routes_in,
    set_trucks,
    trucks_in,
)
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule
from crossfill.planner.search.by_trucks.annealing import Walk, anneal, new_walk
from crossfill.planner.search.by_trucks.moves import Mover
from crossfill.planner.search.by_trucks.resizing import resize
from crossfill.planner.search.route_edits import Roads, seed_dice
from crossfill.planner.stop_signals import Signals


@dataclass(frozen=True)
class Run:
    start: Layout
    patches: tuple[Trucks, ...]
    """What other runs changed for the better."""
    donors: tuple[Trucks, ...]
    """Other layouts, whose differences are tried one cluster at a time."""
    promise: Amounts
    hinted: Counts
    premium: Amounts
    focus: Counts
    resizes: bool
    hottest: float
    work: int
    seed: int
    finish_below: float


def differences(old: Trucks, new: Trucks) -> Trucks:
    """The new counts, on the routes where they differ."""
    changed = {route: new.get(route, 0) for route in old | new}
    return {route: count for route, count in changed.items() if count != old.get(route, 0)}


def rounded(
    problem: Problem, stops: Counts, kind: Counts, trucks: Amounts, above: Amounts | float
) -> Trucks:
    """Whole trucks near `trucks` that can run. A share `above` a whole count is rounded up."""
    wanted = np.ceil(trucks - above).clip(0, problem.useful_trucks[kind]).astype(np.int64)
    used = np.flatnonzero(wanted * problem.can_drive(stops))
    stops, kind, trucks, wanted = stops[used], kind[used], trucks[used], wanted[used]
    whole = wanted if can_run(problem, stops, kind, wanted) else np.zeros_like(wanted)
    while (whole < wanted).any():
        route = np.argmax(np.where(whole < wanted, trucks - whole, -np.inf))
        step = max(1, (wanted[route] - whole[route]) // 8)
        whole[route] += step
        if not can_run(problem, stops, kind, whole):
            wanted[route] = whole[route] = whole[route] - step
    return trucks_in(Schedule.unloaded(stops, kind, whole))


def _clusters(problem: Problem, changes: Trucks) -> list[Trucks]:
    """Routes that share DCs go together."""
    pairs = np.array([(route[1], dc) for route in changes for dc in route[2:]], np.int64)
    group, clusters = linked_groups(problem.dcs, pairs.reshape(-1, 2)), dict[int, Trucks]()
    for route, count in changes.items():
        clusters.setdefault(group[route[1]], {})[route] = count
    return list(clusters.values())


def _borrow(
    problem: Problem, network: Network, loading: Loading, changes: Trucks, signals: Signals
) -> None:
    slots = loading.slots
    for cluster in _clusters(problem, changes):
        if not signals.stop[0] and set_trucks(network, loading, cluster):
            used = np.flatnonzero(slots.trucks[TRIAL])
            if can_run(problem, slots.stops[used], slots.kind[used], slots.trucks[TRIAL, used]):
                try_trucks(network, loading, False, loading.cost[KEPT], 0)


def _best_seen(walk: Walk) -> Layout:
    used = np.flatnonzero(walk.best_routes[:, 0])
    best = walk.best_routes[used]
    routes = routes_in(best[:, 2:], best[:, 1])
    price = walk.best_price.reshape(len(walk.best_routes), -1, walk.best_price.shape[1])[used]
    trucks = dict(zip(routes, best[:, 0].tolist(), strict=True))
    return Layout(trucks, dict(zip(routes, price, strict=True)))


def run_annealer(
    problem: Problem, network: Network, roads: Roads, run: Run, signals: Signals
) -> tuple[Layout, Priced | None]:
    """The best trucks that the run saw, and their plan if it may be the best yet."""
    seed_dice(run.seed)
    loading = loaded(network, run.start, problem.max_stops)

    def now() -> Trucks:
        return layout_in(network, loading).trucks

    if run.resizes and is_crowded(loading.slots.trucks[KEPT]):
        resize(problem, network, loading, run.seed, signals.stop)
    for patch in run.patches:
        trucks = now()
        _borrow(problem, network, loading, differences(trucks, trucks | patch), signals)
    walk, room = new_walk(problem, loading, run.premium), np.zeros((2, roads.max_stops), np.int64)
    mover = Mover(network, roads, loading.slots, run.promise, run.hinted, run.focus, room)
    anneal(mover, loading, walk, run.hottest, run.work, signals.stop)
    if (best := _best_seen(walk)).trucks != now():
        loading = loaded(network, best, problem.max_stops)
    for donor in run.donors:
        _borrow(problem, network, loading, differences(now(), donor), signals)
    layout = layout_in(network, loading)
    if layout.estimate >= run.finish_below:
        return layout, None
    return layout, finished(problem, network, loading, signals.hurry)
