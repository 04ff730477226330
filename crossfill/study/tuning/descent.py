"""The best levels for given trucks: stock moves to where a unit saves most for its value."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from crossfill.study.tuning.choice import Stocking
from crossfill.study.tuning.marginal import Legs, marginal_savings

STEPS, AVERAGED_STEPS = 32, 16
MANY_DRAWS, DRAWS_A_STEP = 1000, 250
SKUS_AT_A_TIME = 25


def descend(
    problem: Stocking,
    start: np.ndarray,
    legs: Legs,
    truck_night: np.ndarray,
    cores: int,
    on_step: Callable[[int], None] = lambda step: None,
) -> np.ndarray:
    """Improve `start`, given that draw d has the legs of night `truck_night`[d].

    The cost is convex in the levels but has a kink at every demand, so each position has a stride
    of its own, which grows while it keeps its direction and shrinks when it turns. With many draws,
    each step sees only some. A turn may then be noise, so strides shrink slowly, and the result is
    the mean of the last steps.
    """
    levels = start.astype(np.float64)
    sales = np.maximum((problem.demand > 0).sum(axis=1), 1)
    longest = problem.free * np.maximum(problem.demand.sum(axis=1) / sales, 1)
    stride = longest / 4
    heading = np.zeros(levels.shape)
    skus = np.flatnonzero(problem.free.any(axis=1))
    savings, mean = np.zeros((2, *levels.shape))
    turns = -(-len(truck_night) // DRAWS_A_STEP) if len(truck_night) > MANY_DRAWS else 1
    batches = np.array_split(np.arange(len(truck_night)), turns)
    shrink, averaged = (0.85, AVERAGED_STEPS) if turns > 1 else (0.5, 1)

    def find_savings(draws: np.ndarray, first: int) -> None:
        for sku in skus[first : first + SKUS_AT_A_TIME]:
            savings[sku] = marginal_savings(
                levels[sku],
                problem.protected[sku],
                problem.demand[sku, draws],
                problem.penalty[sku],
                problem.unit_volume[sku],
                problem.handling,
                problem.allow_chains,
                legs,
                truck_night[draws],
            )

    with ThreadPoolExecutor(cores) as pool:
        for step in range(STEPS):
            on_step(step)
            draws = batches[step % turns]
            list(pool.map(partial(find_savings, draws), range(0, len(skus), SKUS_AT_A_TIME)))
            moved = _step_within_cap(problem, levels, stride, savings)
            turn = np.sign(moved - levels) * heading
            stride = np.minimum(stride * np.select([turn < 0, turn > 0], [shrink, 1.2], 1), longest)
            heading, levels = np.sign(moved - levels), moved
            if step >= STEPS - averaged:
                mean += levels
    return problem.rounded(mean / averaged)


def _step_within_cap(
    problem: Stocking, levels: np.ndarray, stride: np.ndarray, savings: np.ndarray
) -> np.ndarray:
    """Go up where saving > price × (holding rate + λ), else down, at the least λ that fits."""
    log_yield = np.log(np.maximum(savings / np.maximum(problem.unit_price, 1e-12)[:, None], 1e-15))

    def at_price(log_price: float) -> np.ndarray:
        return np.maximum(levels + stride * (3 * (log_yield - log_price)).clip(-1, 1), 0)

    cheap, dear = np.log(max(problem.holding_rate, 1e-12)), max(log_yield.max(), 0) + 1
    if problem.value(at_price(cheap)) <= problem.cap:
        return at_price(cheap)
    for _ in range(25):
        middle = (cheap + dear) / 2
        fits = problem.value(at_price(middle)) <= problem.cap
        cheap, dear = (cheap, middle) if fits else (middle, dear)
    return at_price(dear)
