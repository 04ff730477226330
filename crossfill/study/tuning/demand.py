"""Draws the demand that may come from the demand that came, borrowing across DCs where it is thin.

A position's own history is a poor forecast when it has few sales. So each drawn night copies a
real one, and redraws some of its positions from a model that pools the SKU's sales at all DCs.
The real night carries over which DCs are busy together.
"""

import numpy as np

PRIOR_SALES = 100.0
"""A position with this many sales keeps half of its history in the drawn nights."""
SIZE_PRIOR_SALES = 10.0
"""A position with this many sales trusts its own order sizes as much as the pooled ones."""
SMOOTHING = 1.5
"""Sizes are blurred by this many standard errors, so that a rare SKU can surprise."""
FITTING_SWEEPS = 10


def draw_demand(
    history: np.ndarray, levels: np.ndarray, nights: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Demand[sku, draw, dc] for one night like each of `nights`, from history[sku, night, dc].

    Today's `levels`[sku, dc] count as a hint of demand, as far as the history bears them out.
    A SKU that sold at only one DC has nothing to borrow, and keeps its history as it is.
    """
    sold = history > 0
    sales = sold.sum(axis=1)
    activity = sold.sum(axis=0) / np.maximum(sold.sum(axis=0).mean(axis=0), 1e-9)
    intensity = _intensity(sales, levels, activity)
    logs = np.log(np.maximum(history, 1), dtype=np.float32)
    size = _log_size(logs.sum(axis=1), sales, levels).astype(np.float32)
    logs -= size[:, None]
    blur = SMOOTHING * np.sqrt(np.square(logs[sold]).sum() / max(sales.sum(), 1))
    drift = _drift(history)
    elsewhere = sales.sum(axis=1, keepdims=True) - sales
    redrawn = PRIOR_SALES / (PRIOR_SALES + sales) * elsewhere / np.maximum(elsewhere + sales, 1)

    demand = np.take(history, nights, axis=1)
    for sku in np.flatnonzero(sales.any(axis=1)):
        redraw = rng.random(demand[sku].shape) < redrawn[sku]
        sells = redraw & (rng.exponential(size=redraw.shape) < intensity[sku] * activity[nights])
        draw, dc = sells.nonzero()
        deviations = logs[sku][sold[sku]]
        log_size = size[sku, dc] + rng.choice(deviations, len(dc))
        log_size += rng.normal(0, blur / np.sqrt(len(deviations)), len(dc))
        log_size += rng.normal(-(drift[sku] ** 2) / 2, drift[sku], len(nights))[draw]
        demand[sku][redraw] = 0
        demand[sku][sells] = np.exp(log_size).round().clip(1)
    return demand


def _drift(history: np.ndarray) -> np.ndarray:
    """The standard deviation of the log change in a SKU's volume, at all DCs together.

    It is measured between the history's two halves, and pooled over SKUs with as many sales.
    """
    drift = np.zeros(len(history))
    sales = np.count_nonzero(history, axis=(1, 2))
    half = history.shape[1] // 2
    if not half or not sales.any():
        return drift
    volume, counts = history.sum(axis=2)[sales > 0], sales[sales > 0]
    half_a_sale = volume.sum(axis=1) / counts / 2
    early, late = volume[:, :half].sum(axis=1), volume[:, -half:].sum(axis=1)
    change = np.log((late + half_a_sale) / (early + half_a_sale))
    # Past and future volumes each vary half as much as a half's does, and the change holds two.
    variance = (change - np.median(change)) ** 2 / 2
    terms = np.column_stack([np.ones(len(counts)), 1 / (counts + 4)])
    drift[sales > 0] = np.sqrt((terms @ np.linalg.lstsq(terms, variance)[0]).clip(0))
    return drift


def _intensity(sales: np.ndarray, levels: np.ndarray, activity: np.ndarray) -> np.ndarray:
    """The rate such that a position sells on a night with chance 1 − exp(−rate × DC's activity).

    Arrivals are Poisson with mean SKU effect × DC effect × effect of being stocked × a gamma
    factor of the position's own, whose variance is estimated from all positions.
    """
    nights = len(activity)
    arrivals = np.zeros(sales.shape)
    rates = np.geomspace(0.01 / nights, 20, 400)
    for dc, busy in enumerate(activity.T):
        expected_sales = (1 - np.exp(-np.outer(rates, busy))).sum(axis=1)
        seen = np.minimum(sales[:, dc], max(np.count_nonzero(busy) - 0.1, 0))
        arrivals[:, dc] = nights * np.interp(seen, expected_sales, rates) * (seen > 0)

    pooled = np.ones(sales.shape)
    for _ in range(FITTING_SWEEPS):
        for axis in (1, 0):
            pooled *= arrivals.sum(axis, keepdims=True) / (pooled.sum(axis, keepdims=True) + 1e-9)
        for group in (levels > 0, levels == 0):
            pooled[group] *= (arrivals[group].sum() + 1) / (pooled[group].sum() + 1)
    excess = (((arrivals - pooled) ** 2 - pooled) / (1 + pooled) ** 2).sum()
    variance = max(excess / (((pooled / (1 + pooled)) ** 2).sum() + 1e-9), 0)
    return pooled * (1 + variance * arrivals) / (1 + variance * pooled) / nights


def _log_size(log_sums: np.ndarray, sales: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The mean log size of a position's sale: its own, shrunk to SKU + DC + slope × log level."""
    own = log_sums / np.maximum(sales, 1)

    def centered(values: np.ndarray) -> np.ndarray:
        for _ in range(FITTING_SWEEPS):
            for axis in (1, 0):
                weight = np.maximum(sales.sum(axis, keepdims=True), 1)
                values = values - (values * sales).sum(axis, keepdims=True) / weight
        return values

    residual, hint = centered(own), centered(np.log1p(levels))
    slope = max((sales * residual * hint).sum() / ((sales * hint**2).sum() + 1e-9), 0)
    return own - (residual - slope * hint) * SIZE_PRIOR_SALES / (SIZE_PRIOR_SALES + sales)
