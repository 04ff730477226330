import itertools

import numpy as np
import pytest

from crossfill.planner.schedule import padded
from crossfill.planner.tours import list_tours
from tests.networks import night, problem_of


def network(seed, max_stops):
    dice = np.random.default_rng(seed)
    lanes = [
        (a, b, int(dice.integers(1, 8)), int(dice.integers(0, 9)))
        for a, b in itertools.combinations("ABCDEF", 2)
    ]
    stock = {"inventory": [("A", "x", 1)], "orders": [("B", "x", 1)]}
    return problem_of(night(lanes=lanes, trucks={"max_stops": max_stops}, **stock))


@pytest.mark.parametrize("seed", range(4))
def test_the_list_holds_just_the_tours_that_can_be_driven(seed):
    problem = network(seed, 5)
    every = np.vstack(
        [padded(np.array([*itertools.permutations(range(problem.dcs), n)]), 5) for n in (3, 4, 5)]
    )
    drivable = every[problem.can_drive(every)].tolist()
    assert sorted(list_tours(problem, 10_000).tolist()) == sorted(drivable)
    assert list_tours(problem, len(drivable) - 1) is None


def test_a_window_too_short_for_any_tour_leaves_round_trips():
    lanes = [("A", "B", 5, 9), ("B", "C", 5, 9), ("A", "C", 7, 9)]
    problem = problem_of(night(lanes=lanes, inventory=[], orders=[], trucks={"max_stops": 3}))
    assert (problem.max_stops, problem.lanes) == (2, 2)
