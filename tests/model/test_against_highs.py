"""On seeded tiny nights, the planner finds the exact optimum and never claims a higher floor."""

import pytest

from crossfill.pipeline import plan_night
from tests.networks import paper_example
from tests.reference import exact_cost, published_cost, tiny_night

pytestmark = pytest.mark.slow

NIGHTS = 30
TOLERANCE = 1e-3


def assert_optimal(inputs, optimum):
    kpis = plan_night(inputs).kpis
    assert kpis.lower_bound <= optimum + TOLERANCE
    assert kpis.operating_cost == pytest.approx(optimum, abs=TOLERANCE)


@pytest.mark.parametrize("seed", range(NIGHTS))
def test_nights_with_no_rules(seed):
    inputs = tiny_night(seed)
    assert_optimal(inputs, exact_cost(inputs))


@pytest.mark.parametrize("seed", range(NIGHTS))
def test_random_mixes_of_all_the_rules(seed):
    inputs = tiny_night(seed, rules=True)
    assert_optimal(inputs, exact_cost(inputs))


def test_the_published_model_is_a_relaxation_that_pools_the_trucks():
    assert published_cost(paper_example()) == exact_cost(paper_example()) == 1780
    extra = [exact_cost(inputs) - published_cost(inputs) for inputs in map(tiny_night, range(8))]
    assert min(extra) == pytest.approx(0, abs=TOLERANCE) and max(extra) > 1
