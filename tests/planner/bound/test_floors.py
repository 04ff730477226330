"""The bound, held against exact optima."""

import functools
import statistics
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.night.terms import priced_items
from crossfill.planner.bound import floors
from crossfill.planner.bound.floors import Bounds
from crossfill.planner.kernel_input import lay_out
from tests.reference import bulky_night, exact_cost, tiny_night, touring_night

TOLERANCE = 1e-6
NIGHTS = {
    "plain": tiny_night,
    "rules": functools.partial(tiny_night, rules=True),
    "bulky": bulky_night,
    "touring": touring_night,
}


def problems_of(inputs):
    return [part.problem for part in split_into_parts(inputs, compute_positions(inputs))]


def worked_bounds(problem, visits=20):
    """With no plan to cap it, since the cap would hide a false bound behind an optimal plan."""
    bounds = Bounds(problem, lay_out(problem), np.zeros(1, bool))
    bounds.cutoff = 2 * problem.baseline_cost
    while bounds.visits < visits and (job := bounds.next_job(lambda hint: None)):
        job.absorb(job.run())
    return bounds


def night_bound(inputs, visits=20):
    positions = compute_positions(inputs).join(priced_items(inputs), on="sku")
    baseline = positions.select((pl.col("shortage_before") * pl.col("penalty")).sum()).item()
    problems = [problem for problem in problems_of(inputs) if problem.skus]
    return baseline - sum(p.baseline_cost - worked_bounds(p, visits).bound for p in problems)


def in_other_money(problem, factor):
    names = ("truck_cost", "handling", "case_value", "remainder_value", "baseline_cost")
    return replace(problem, **{name: getattr(problem, name) * factor for name in names})


@pytest.mark.slow
@pytest.mark.parametrize("kind", NIGHTS)
def test_the_bound_stays_below_the_optimum_and_comes_close_to_it(kind):
    shares = []
    for seed in range(1000, 1008):
        inputs = NIGHTS[kind](seed)
        optimum, bound = exact_cost(inputs), night_bound(inputs)
        assert night_bound(inputs, visits=0) <= bound <= optimum + TOLERANCE, seed
        shares.append(bound / optimum if optimum else 1)
    assert statistics.median(shares) > 0.9


@pytest.mark.slow
def test_tours_too_many_to_list_still_get_a_bound(monkeypatch):
    monkeypatch.setattr(floors, "listing_of", lambda problem, network: None)
    shares = []
    for seed in range(1000, 1005):
        inputs = touring_night(seed)
        optimum, bound = exact_cost(inputs), night_bound(inputs, visits=8)
        assert bound <= optimum + TOLERANCE, seed
        shares.append(bound / optimum)
    assert statistics.median(shares) > 0.75


@pytest.mark.parametrize("kind", NIGHTS)
def test_the_unit_of_money_does_not_matter(kind):
    """Powers of two scale exactly, so that no tie is broken another way."""
    problem = max(problems_of(NIGHTS[kind](3)), key=lambda problem: problem.skus)
    bound = worked_bounds(problem, visits=4).bound
    assert bound > 0
    for factor in (2.0**-30, 2.0**30):
        scaled = worked_bounds(in_other_money(problem, factor), visits=4).bound
        assert scaled / factor == pytest.approx(bound, rel=1e-9)
