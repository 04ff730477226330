"""Which lanes a cut rules out."""

from dataclasses import replace

import numpy as np

from crossfill.planner.bound.branching import Branch, visit
from crossfill.planner.bound.gating import Limits
from crossfill.planner.bound.repricing import first_prices
from crossfill.planner.bound.round_trips.lanes import Lanes
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.scheduling.all_parts import solve
from crossfill.planner.solution import Options
from tests.networks import problem_of


def lanes_left_undecided(problem):
    """With the stars' extras and without them. The best plan must be left either way."""
    best = solve(problem, Options(time_limit_seconds=30, target_gap=0.01))
    trucks = np.bincount(problem.lanes_of(best.schedule.stops)[:, 0], minlength=problem.lanes)
    lanes = Lanes(problem, lay_out(problem))
    root = Branch(Limits(0 * lanes.supply.most, lanes.supply.most), 0.0, first_prices(lanes))
    for _ in range(3):
        root = visit(lanes, root, np.inf, np.zeros(1, bool))
    for cut in (root.cut, replace(root.cut, extra=0 * root.cut.extra)):
        limits = cut.narrowed(root.limits, best.cost + 1e-6)
        fewest, most = (each[: problem.lanes] for each in limits)
        assert ((fewest <= trucks) & (trucks <= most)).all()
        yield ((fewest == 0) & (most > 0)).sum()


def test_the_stars_rule_out_more_lanes_but_never_the_best_plan(generated):
    problems = [problem_of(generated(dcs=7, skus=120, seed=seed)) for seed in range(6)]
    with_extras, without = np.sum([[*lanes_left_undecided(each)] for each in problems], axis=0)
    assert with_extras < without
