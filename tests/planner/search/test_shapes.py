"""The search alone, on the shapes that need more than one truck moved at a time."""

import pytest

from crossfill.pipeline import plan_night
from tests.networks import night
from tests.reference import exact_cost
from tests.reference.thin_nights import chain_night


def test_a_whole_path_opens_though_no_lane_of_it_pays_alone(as_if_large):
    path = [(*pair, 1, 100) for pair in ("AB", "BC", "CD", "DE")]
    inputs = night(
        items=[("x", 9000, 1, 0)],
        lanes=[*path, ("A", "E", 1, 450)],
        inventory=[(dc, "x", 1) for dc in "ABCD"],
        orders=[(dc, "x", 1) for dc in "BCDE"],
        costs={"handling_per_unit": 0},
    )
    result = plan_night(inputs)
    assert (len(result.plan.routes), result.kpis.operating_cost) == (4, pytest.approx(400))


@pytest.mark.parametrize("seed", range(4))
def test_a_thin_night_gets_its_optimum(as_if_large, seed):
    inputs = chain_night(seed)
    assert plan_night(inputs).kpis.operating_cost == pytest.approx(exact_cost(inputs))


@pytest.mark.slow
def test_lanes_with_dozens_of_trucks_are_sized_to_within_the_target(as_if_large, generated):
    result = plan_night(generated({"target_gap": 0.02}, dcs=6, skus=300, demand=1500, bulk=6))
    assert result.plan.trucks["trucks"].max() > 24
    assert {part.status for part in result.parts} == {"optimal"}
