"""The bound that large networks get, held against exact optima."""

import math
import statistics
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.pipeline import plan_night
from crossfill.planner.bound.branching import Tree, visit
from crossfill.planner.exact import proof
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.scheduling import strategy
from tests.reference import exact_cost, tiny_night

TOLERANCE = 1e-3


def tree_bound(problem):
    """With no plan to cap it, since the cap would hide a false bound behind an optimal plan."""
    network, never = lay_out(problem), np.zeros(1, bool)
    tree = Tree(network)
    tree.cutoff = 2 * problem.baseline_cost + 1
    while tree.visits < 20 and (branch := tree.take()):
        tree.give_back(branch, visit(network, branch, math.inf, never))
    return tree.bound


def night_bound(inputs, baseline_cost):
    problems = [part.problem for part in split_into_parts(inputs, compute_positions(inputs))]
    solvable = [problem for problem in problems if problem.skus and problem.useful_trucks.any()]
    return baseline_cost - sum(p.baseline_cost - tree_bound(p) for p in solvable)


@pytest.mark.parametrize("rules", [False, True])
def test_the_tree_stays_below_the_optimum_and_comes_close_to_it(rules):
    shares = []
    for seed in range(1000, 1040):
        inputs = tiny_night(seed, rules=rules)
        optimum = exact_cost(inputs)
        bound = night_bound(inputs, plan_night(inputs).kpis.baseline_cost)
        assert bound <= optimum + TOLERANCE, seed
        shares.append(bound / optimum if optimum else 1)
    assert statistics.median(shares) > 0.95


@pytest.mark.parametrize("seed", range(30))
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


def test_cbc_closes_the_gap_branch_by_branch_when_the_tree_can_do_no_more(monkeypatch):
    for module in (strategy, proof):
        monkeypatch.setattr(module, "FEW_COLUMNS", 0)
    monkeypatch.setattr(strategy, "MOST_UNDECIDED_LANES", -1)
    box_counts = []

    def prove(problem, network, start, boxes, *rest):
        box_counts.append(len(boxes))
        return proof.prove(problem, network, start, boxes, *rest)

    monkeypatch.setattr(strategy, "prove", prove)
    for seed in range(20):
        inputs = tiny_night(seed, rules=True, dcs=(4, 4), skus=(3, 4), planner={"target_gap": 0})
        kpis, optimum = plan_night(inputs).kpis, exact_cost(inputs)
        assert kpis.lower_bound == pytest.approx(optimum, abs=TOLERANCE), seed
        assert kpis.operating_cost == pytest.approx(optimum, abs=TOLERANCE), seed
    assert max(box_counts) > 1


def test_scarce_fleets_are_priced_into_the_bound(as_if_large, generated):
    inputs = generated({"target_gap": 0.1}, dcs=10, skus=150, demand=60, bulk=12)
    one_each = replace(inputs, dcs=inputs.dcs.with_columns(max_trucks=pl.lit(1, pl.Int64)))
    unlimited, scarce = plan_night(inputs), plan_night(one_each)
    assert {part.status for part in scarce.parts} == {"optimal"}
    assert scarce.kpis.lower_bound > unlimited.kpis.operating_cost


def test_cbc_does_not_wait_for_the_end_of_a_slow_tree(monkeypatch, generated):
    monkeypatch.setattr(strategy, "FEW_COLUMNS", 0)
    monkeypatch.setattr(strategy, "MOST_UNDECIDED_LANES", -1)
    monkeypatch.setattr(strategy, "SLOW_VISITS", 2)
    proof_job, was_exhausted = strategy.Course.proof_job, []

    def watched(self):
        if job := proof_job(self):
            was_exhausted.append(self.tree.is_exhausted)
        return job

    monkeypatch.setattr(strategy.Course, "proof_job", watched)
    inputs = generated({}, dcs=8, skus=100, seed=1)
    kpis = plan_night(inputs).kpis
    assert was_exhausted and not any(was_exhausted)
    assert kpis.lower_bound <= exact_cost(inputs) + TOLERANCE
    assert kpis.gap <= 1e-4
