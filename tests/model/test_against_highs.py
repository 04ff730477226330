"""On seeded tiny nights, the planner finds the exact optimum and never claims a higher floor."""

import pytest

from crossfill.pipeline import plan_night
from tests.networks import paper_example
from tests.reference import exact_cost, published_cost, tiny_night

NIGHTS = 250
TOLERANCE = 1e-3


def assert_optimal(inputs, optimum):
    kpis = plan_night(inputs).kpis
    assert kpis.lower_bound <= optimum + TOLERANCE
    assert kpis.operating_cost == pytest.approx(optimum, abs=TOLERANCE)


@pytest.mark.parametrize("seed", range(NIGHTS))
def test_the_published_model(seed):
    inputs = tiny_night(seed)
    assert_optimal(inputs, published_cost(inputs))


@pytest.mark.parametrize("seed", range(NIGHTS))
def test_random_mixes_of_all_the_rules(seed):
    inputs = tiny_night(seed, rules=True)
    assert_optimal(inputs, exact_cost(inputs))


def test_the_two_references_agree_where_there_are_no_rules():
    assert published_cost(paper_example()) == 1780
    for inputs in map(tiny_night, range(20)):
        assert exact_cost(inputs) == pytest.approx(published_cost(inputs), abs=TOLERANCE)
