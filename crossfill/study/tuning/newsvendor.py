"""The best levels if no truck ever ran."""

import numpy as np

from crossfill.study.tuning.choice import Stocking


def newsvendor_levels(problem: Stocking) -> np.ndarray:
    """The least levels with penalty × P(demand > level) ≤ unit_price × (holding rate + λ).

    λ, the price of stock value, is 0 if the cap allows, and otherwise the price that fills it.
    """
    ordered = np.sort(problem.demand, axis=1)
    skus, draws, _ = ordered.shape
    with np.errstate(divide="ignore", invalid="ignore"):
        shortage_rate = np.nan_to_num(problem.penalty / problem.unit_price)

    def at_price(price: float) -> np.ndarray:
        with np.errstate(divide="ignore", invalid="ignore"):
            risk = np.nan_to_num((problem.holding_rate + price) / shortage_rate, nan=1).clip(0, 1)
        covered = draws - np.floor(risk * draws + 1e-9).astype(np.int64)
        levels = np.where(covered[:, None] > 0, ordered[np.arange(skus), covered - 1], 0)
        return np.where(problem.free, levels.astype(np.int64), problem.current)

    if problem.value(at_price(0)) <= problem.cap:
        return at_price(0)
    cheap, dear = 0.0, float(shortage_rate.max()) + 1
    for _ in range(50):
        middle = (cheap + dear) / 2
        fits = problem.value(at_price(middle)) <= problem.cap
        cheap, dear = (cheap, middle) if fits else (middle, dear)
    # The units between the two prices all save the same for their value, so any of them will do.
    low = at_price(dear)
    return problem.raised(low, at_price(cheap) - low, np.arange(low.size))
