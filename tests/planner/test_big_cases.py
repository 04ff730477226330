import numpy as np
import pytest

from crossfill.planner.big_cases import measures_of

ONE_KIND = np.ones((1, 2))


def test_sofas_count_as_a_truck_each():
    measures = measures_of(np.array([[0.6, 0]]), ONE_KIND, np.array([5]))
    assert (5 * measures.size / measures.capacity).max() == 5


def test_small_cases_need_no_further_measure():
    size = np.column_stack([np.linspace(0.001, 0.1, 50), np.zeros(50)])
    assert measures_of(size, ONE_KIND, np.full(50, 9)).size.shape == (50, 1)


@pytest.mark.parametrize("seed", range(20))
def test_whatever_fits_a_truck_fits_it_in_every_measure(seed):
    dice = np.random.default_rng(seed)
    size = dice.integers(1, 10, (8, 2)) / 12
    capacity = np.vstack([[1, 1], dice.integers(4, 13, (2, 2)) / 12])
    measures = measures_of(size, capacity, dice.integers(1, 9, 8))
    loads = dice.poisson(0.3, (3000, 8))
    for kind, room in enumerate(capacity):
        fitting = loads[(loads @ size <= room + 1e-9).all(axis=1)]
        assert (fitting @ measures.size <= measures.capacity[kind] + 1e-9).all()
    assert measures.size.shape[1] > measures.physical
