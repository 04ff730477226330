"""One run of the search: load some trucks, anneal, borrow from other runs, and pack."""

from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.costing import Priced, priced, senders
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.fitting import pack, repack
from crossfill.planner.loading.trials import KEPT, TRIAL, Loading, new_loading, try_trucks
from crossfill.planner.problem import Amounts, Counts, Problem, Schedule, linked_groups
from crossfill.planner.search.annealing import anneal, new_walk
from crossfill.planner.stop_signals import Signals


@dataclass(frozen=True, eq=False)
class Layout:
    """Truck counts, the price of room on their legs, and what they would cost if loads split."""

    trucks: Counts
    price: Amounts | None = None
    estimate: float = np.inf
    packed: Priced | None = None


@dataclass(frozen=True)
class Run:
    start: Layout
    patches: tuple[Counts, ...]
    """What other runs changed for the better, with −1 on the lanes that they left alone."""
    donors: tuple[Counts, ...]
    """Other truck counts, whose differences are tried one cluster at a time."""
    promise: Amounts
    premium: Amounts
    focus: Counts
    """The legs on which moves begin."""
    hottest: float
    work: int
    seed: int
    pack_below: float


def rounded(problem: Problem, trucks: Amounts, thresholds: Amounts | float) -> Counts:
    """Whole truck counts near `trucks` that the fleets can supply."""
    whole = np.ceil(trucks - thresholds).astype(np.int64).clip(0, problem.useful_trucks)
    if senders(problem, whole) is not None:
        return whole
    wanted, whole = whole, np.zeros_like(whole)
    while (whole < wanted).any():
        lane = np.argmax(np.where(whole < wanted, trucks - whole, -np.inf))
        whole[lane] += 1
        if senders(problem, whole) is None:
            wanted[lane] = whole[lane] = whole[lane] - 1
    return whole


def _borrow(
    problem: Problem, network: Network, loading: Loading, donor: Counts, signals: Signals
) -> None:
    differing = np.flatnonzero((donor >= 0) & (donor != loading.trucks[KEPT]))
    cluster = linked_groups(problem.dcs, problem.ends[differing])[problem.ends[differing, 0]]
    for number in np.unique(cluster):
        lanes = differing[cluster == number]
        loading.trucks[TRIAL] = loading.trucks[KEPT]
        loading.trucks[TRIAL, lanes] = donor[lanes]
        if not signals.stop[0] and senders(problem, loading.trucks[TRIAL]) is not None:
            try_trucks(network, loading, False, loading.cost[KEPT])


def load(network: Network, loading: Loading, trucks: Counts, price: Amounts | None) -> None:
    loading.trucks[TRIAL] = trucks
    if price is not None:
        loading.price[KEPT] = price
    try_trucks(network, loading, True, np.inf)


def first_schedule(problem: Problem, network: Network) -> Priced:
    """A truck on every lane, loaded greedily. It is there for when time runs out at once."""
    trucks = rounded(problem, np.ones(problem.lanes), 0.5)
    return priced(
        problem,
        repack(problem, network, replace(Schedule.empty(0), trucks=trucks), np.ones(1, bool)),
    )


def search(problem: Problem, network: Network, run: Run, signals: Signals) -> Layout:
    """The best trucks that the run saw, packed if they may be the best yet."""
    loading, walk = new_loading(network), new_walk(network, run.promise, run.premium, run.focus)
    anneal(network, loading, walk, run.seed, 1.0, 0, signals.stop)  # Seeds this thread's dice.
    load(network, loading, run.start.trucks, run.start.price)
    for patch in run.patches:
        _borrow(problem, network, loading, patch, signals)
    anneal(network, loading, walk, run.seed, run.hottest, run.work, signals.stop)
    if (walk.best_trucks != loading.trucks[KEPT]).any():
        load(network, loading, walk.best_trucks, walk.best_price)
    for donor in run.donors:
        _borrow(problem, network, loading, donor, signals)
    estimate = problem.baseline_cost + loading.cost[KEPT]
    layout = Layout(loading.trucks[KEPT].copy(), loading.price[KEPT].copy(), estimate)
    if estimate >= run.pack_below:
        return layout
    return replace(layout, packed=priced(problem, pack(network, loading, signals.hurry)))
