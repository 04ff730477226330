"""The bound that large networks get, beside the search's plans."""

from dataclasses import replace

import polars as pl
import pytest

from crossfill.pipeline import plan_night
from tests.reference import exact_cost, tiny_night

pytestmark = pytest.mark.slow

TOLERANCE = 1e-3


@pytest.mark.parametrize("seed", range(20))
def test_the_large_path_brackets_the_optimum(as_if_large, seed):
    planner = {"time_limit_seconds": 0.5, "target_gap": 0.01}
    inputs = tiny_night(seed, rules=seed % 2 == 1, dcs=(5, 6), skus=(4, 6), planner=planner)
    kpis, optimum = plan_night(inputs).kpis, exact_cost(inputs)
    assert kpis.lower_bound - TOLERANCE <= optimum <= kpis.operating_cost + TOLERANCE


@pytest.mark.parametrize("design", [{}, {"bulk": 8}, {"rules": True}])
def test_the_large_path_comes_within_the_target_gap(as_if_large, generated, design):
    inputs = generated({"target_gap": 0.05}, dcs=6, skus=60, seed=3, **design)
    result, optimum = plan_night(inputs), exact_cost(inputs)
    assert {part.status for part in result.parts} == {"optimal"}
    assert 0.95 * result.kpis.operating_cost <= result.kpis.lower_bound <= optimum + TOLERANCE


def test_scarce_fleets_are_priced_into_the_bound(as_if_large, generated):
    inputs = generated({"target_gap": 0.1}, dcs=10, skus=150, demand=60, bulk=12)
    one_each = replace(inputs, dcs=inputs.dcs.with_columns(max_trucks=pl.lit(1, pl.Int64)))
    unlimited, scarce = plan_night(inputs), plan_night(one_each)
    assert {part.status for part in scarce.parts} == {"optimal"}
    assert scarce.kpis.lower_bound > unlimited.kpis.operating_cost
