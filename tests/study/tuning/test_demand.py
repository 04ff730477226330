import numpy as np
import pytest

from crossfill.study.tuning.demand import draw_demand

SKUS, NIGHTS, DCS = 200, 30, 6


def sparse_demand(nights, seed):
    """Every position sells on a tenth of the nights, about 6 units at a time."""
    random, shape = np.random.default_rng(seed), (SKUS, nights, DCS)
    return ((random.random(shape) < 0.1) * random.geometric(1 / 6, shape)).astype(np.float32)


def drawn_from(history):
    nights = np.tile(np.arange(NIGHTS), 10)
    return draw_demand(history, np.ones((SKUS, DCS), int), nights, np.random.default_rng(0))


def test_drawn_nights_sell_as_often_and_about_as_much_as_real_ones():
    history = sparse_demand(NIGHTS, seed=1)
    drawn = drawn_from(history)
    assert (drawn > 0).mean() == pytest.approx((history > 0).mean(), rel=0.1)
    assert drawn.mean() == pytest.approx(history.mean(), rel=0.15)


def test_drawn_nights_foretell_sparse_demand_better_than_a_positions_own_history():
    history, future = sparse_demand(NIGHTS, seed=1), sparse_demand(200, seed=2)

    def cost(sample):
        levels = np.quantile(sample, 0.95, axis=1, keepdims=True)
        return 0.05 * levels.mean() + (future - levels).clip(0).mean()

    assert cost(drawn_from(history)) < 0.97 * cost(history)


def test_no_demand_is_made_up_for_a_sku_that_never_sold():
    history = sparse_demand(NIGHTS, seed=1)
    history[7] = 0
    assert not drawn_from(history)[7].any()
