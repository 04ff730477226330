"""Learns levels from some nights, by turns between the planner's trucks and the stock for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.errors import InputError
from crossfill.night.inputs import NightInputs
from crossfill.night.kpis import DAYS_IN_YEAR
from crossfill.night.terms import priced_items, usable_lanes
from crossfill.study.past_nights import first_inventory
from crossfill.study.progress_line import OnProgress
from crossfill.study.replay.grid import Grid, Stock
from crossfill.study.runner import Runner, cores_for
from crossfill.study.tuning.cap import Cap
from crossfill.study.tuning.choice import Stocking
from crossfill.study.tuning.demand import draw_demand
from crossfill.study.tuning.descent import STEPS, descend
from crossfill.study.tuning.newsvendor import newsvendor_levels
from crossfill.study.tuning.rehearsal import Rehearsed, drawn_night, rehearse

DRAWN_CELLS = 25_000_000
"""Nights are drawn until they hold about this many positions together."""
FEWEST_DRAWS, MOST_DRAWS = 100, 2000
REHEARSED_NIGHTS = 22
PRIOR_NIGHTS = 15
"""Today's levels count for as much as this many nights, if the history agrees with them."""


@dataclass(frozen=True)
class Proposal:
    """Three sets of levels, by SKU and DC. The last two are learned, and within the cap."""

    today: Stock
    newsvendor: np.ndarray
    tuned: np.ndarray
    has_sales: np.ndarray
    cap: float


def propose(
    nights: Sequence[NightInputs], cap: Cap, runner: Runner, seconds: float, on_progress: OnProgress
) -> Proposal:
    """Learn from these nights alone, with `seconds` to plan each drawn night."""
    grid, rng = Grid(nights[0]), np.random.default_rng(0)
    today = grid.stock(first_inventory(reversed(nights)))
    history = np.stack([grid.demand(night).astype(np.float32) for night in nights], axis=1)
    wanted = np.clip(DRAWN_CELLS // max(today.levels.size, 1), FEWEST_DRAWS, MOST_DRAWS)
    drawn = np.tile(np.arange(len(nights)), -(-wanted // len(nights)))
    on_progress("Drawing nights", 0, len(drawn))
    demand = draw_demand(history, today.levels, drawn, rng)
    problem = _problem(nights[-1], today, demand, history.max(axis=1) > 0, cap)
    tuned = newsvendor = newsvendor_levels(problem)

    if problem.free.any() and any(usable_lanes(night).height for night in nights):
        sample = np.resize(rng.permutation(len(nights)), REHEARSED_NIGHTS)
        fresh = draw_demand(history, today.levels, sample, rng)
        rehearsals = [
            drawn_night(nights[n], fresh[:, at], grid, seconds)
            for at, n in enumerate(sample.tolist())
        ]
        truck_night = _most_alike(history, sample, drawn, rng)
        tuned = _alternate(problem, newsvendor, rehearsals, truck_night, runner, on_progress)

    pull = _agreement(problem, newsvendor) * PRIOR_NIGHTS / (PRIOR_NIGHTS + len(nights))
    newsvendor, tuned = (_toward_today(problem, levels, pull) for levels in (newsvendor, tuned))
    return Proposal(today, newsvendor, tuned, problem.free, problem.cap)


def _problem(
    night: NightInputs, today: Stock, demand: np.ndarray, has_sales: np.ndarray, cap: Cap
) -> Stocking:
    grid, items, settings = Grid(night), priced_items(night), night.settings
    most, kept = cap.value(grid.value(today.levels)), grid.value(today.levels * ~has_sales)
    if kept > most * (1 + 1e-12):
        raise InputError(
            f"Positions with no demand on the nights to learn from keep their levels, which are "
            f"worth {kept:,.2f}, more than the cap of {most:,.2f}. Raise --max-stock-value, or "
            "give more nights."
        )
    return Stocking(
        demand=demand,
        current=today.levels,
        protected=today.protected,
        free=has_sales,
        unit_price=grid.unit_price,
        penalty=items["penalty"].to_numpy(),
        unit_volume=items["unit_volume"].to_numpy(),
        handling=settings.costs.handling_per_unit,
        holding_rate=settings.costs.holding_rate_per_year / DAYS_IN_YEAR,
        allow_chains=settings.planner.allow_chains,
        cap=most,
    )


def _most_alike(
    history: np.ndarray, sample: np.ndarray, drawn: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """For each drawn night, the place in `sample` of one of the two whose DCs were most as busy."""
    busy = np.sqrt(np.count_nonzero(history, axis=0))
    distance = np.square(busy[:, None] - busy[sample]).sum(axis=2)[drawn]
    shuffled = distance + rng.random(distance.shape) * 1e-6
    return np.argsort(shuffled, axis=1)[np.arange(len(drawn)), rng.integers(2, size=len(drawn))]


def _alternate(
    problem: Stocking,
    newsvendor: np.ndarray,
    nights: Sequence[NightInputs],
    truck_night: np.ndarray,
    runner: Runner,
    on_progress: OnProgress,
) -> np.ndarray:
    """The levels that the planner finds cheapest, of the newsvendor's and three rounds'.

    Ample stock needs no trucks, and no trucks call for ample stock. To get out of that circle, the
    first round takes the trucks that run for half the stock.
    """
    cores = cores_for(nights[0].settings)

    def rehearsed(levels: np.ndarray, stage: str) -> Rehearsed:
        stock = Stock(levels, levels, problem.protected)
        return rehearse(nights, stock, runner, lambda done: on_progress(stage, done, len(nights)))

    def next_round(number: int, last: Rehearsed) -> Rehearsed:
        stage = f"Round {number} of 3"

        def on_step(step: int) -> None:
            on_progress(f"{stage}, moving stock", step, STEPS)

        levels = descend(problem, last.levels, last.legs, truck_night, cores, on_step)
        return rehearsed(levels, f"{stage}, planning trucks")

    best = rehearsed(newsvendor, "Planning trucks for the newsvendor's levels")
    halved = np.where(problem.free, newsvendor // 2, newsvendor)
    last = replace(rehearsed(halved, "Planning trucks for half the stock"), levels=newsvendor)
    for number in (1, 2, 3):
        if not len(last.legs.from_dc):
            break
        latest = next_round(number, last)
        if latest.cost >= best.cost and last is best:
            break
        last = best = min(best, latest, key=lambda each: each.cost)
    return best.levels


def _agreement(problem: Stocking, newsvendor: np.ndarray) -> float:
    """The share of the variance in the learned log levels that today's explain."""
    learned, current = (np.log1p(each[problem.free]) for each in (newsvendor, problem.current))
    if not learned.size or not np.ptp(learned) or not np.ptp(current):
        return 0.0
    return max(float(np.corrcoef(learned, current)[0, 1]), 0.0) ** 2


def _toward_today(problem: Stocking, levels: np.ndarray, pull: float) -> np.ndarray:
    """Move the share `pull` of the way to today's proportions, at the same value.

    Today's levels hold what was known before these nights. Only pooled SKUs move: the history of
    one that sold at a single DC is taken as it is.
    """
    moving = problem.free & (problem.free.sum(axis=1, keepdims=True) > 1)
    if not (value_today := problem.value(problem.current * moving)):
        return levels
    today = problem.current * problem.value(levels * moving) / value_today
    return problem.rounded(np.where(moving, levels + pull * (today - levels), levels))
