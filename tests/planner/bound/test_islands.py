"""The bound for fewer trucks than DCs."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.pipeline import plan_night
from crossfill.planner.bound.islands import groups
from crossfill.planner.bound.islands.sharing import Islands
from tests.networks import night, problem_of
from tests.reference import exact_cost, tiny_night


def with_trucks(inputs, *trucks):
    """By DC, in their order. The others have none."""
    fleets = [*trucks, *[0] * len(inputs.dcs)][: len(inputs.dcs)]
    return replace(inputs, dcs=inputs.dcs.sort("dc").with_columns(max_trucks=pl.Series(fleets)))


def most_saved(problem):
    islands = Islands(problem, np.zeros(1, bool))
    while job := islands.next_job(lambda hint: None):
        job.absorb(job.run())
    return problem.baseline_cost - islands.bound


def five_in_a_row(*trucks):
    lanes = [(*pair, 1, 10) for pair in ("AB", "BC", "CD", "DE")]
    stock = [(dc, "x", 5) for dc in "ABCDE"]
    return problem_of(
        with_trucks(night(lanes=lanes, inventory=stock, orders=[("E", "x", 9)]), *trucks)
    )


def test_an_island_needs_a_truck_for_each_dc_but_one():
    found = groups.list_islands(five_in_a_row(0, 2, 0, 1, 0))
    names = {"".join(np.array([*"ABCDE"])[members]) for members in found}
    assert names == {"AB", "BC", "CD", "DE", "ABC", "BCD", "ABCD", "BCDE"}


def test_too_many_islands_prove_nothing(monkeypatch):
    monkeypatch.setattr(groups, "MOST_ISLANDS", 3)
    problem = five_in_a_row(0, 2, 0, 1, 0)
    assert most_saved(problem) == problem.baseline_cost


def test_the_bound_stays_below_the_optimum_and_comes_close_to_it():
    shares = []
    for seed in range(10):
        inputs = with_trucks(
            tiny_night(seed, rules=seed % 2 == 1, dcs=(6, 6)), 1, 0, 1 + seed % 2, 1
        )
        baseline = plan_night(replace(inputs, lanes=inputs.lanes.clear())).kpis.baseline_cost
        problems = [part.problem for part in split_into_parts(inputs, compute_positions(inputs))]
        saved = sum(most_saved(each) for each in problems if each.most_round_trips.any())
        bound, optimum = baseline - saved, exact_cost(inputs)
        assert bound <= optimum + 1e-6, seed
        shares.append(bound / optimum)
    assert np.median(shares) > 0.95


@pytest.mark.slow
def test_a_night_with_few_trucks_is_proven_closely(as_if_large, generated):
    inputs = with_trucks(generated({"target_gap": 0.03}, dcs=16, skus=300), *[1, 0] * 7)
    assert {part.status for part in plan_night(inputs).parts} == {"optimal"}
