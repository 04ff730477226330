"""The tighter inequalities raise the bound, and never past the optimum."""

import pytest

from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.planner.costing import priced
from crossfill.planner.exact import solving
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.schedule import Schedule
from crossfill.planner.stop_signals import Signals
from crossfill.planner.tours import list_tours
from tests.networks import night
from tests.reference import bulky_night, exact_cost, touring_night
from tests.reference.thin_nights import chain_night, transport_night


def tree_bounds(inputs, *solves):
    """The bound after each job, and the cost of the plan at the end. It starts with no trucks."""
    (part,) = split_into_parts(inputs, compute_positions(inputs))
    problem, most = part.problem, part.problem.most_round_trips
    start = priced(problem, Schedule.empty())
    solver = solving.Solver(problem, lay_out(problem), start, 0.0, Signals())
    routes = Candidates.within(problem, 0 * most, most, list_tours(problem, 100), start.cost)
    model, tree = solver.plant(routes)
    return [(tree := solver.grow(model, tree, each)).bound for each in solves], solver.best.cost


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("thin_night", [transport_night, chain_night])
def test_the_tree_proves_a_thin_night_and_its_root_nearly_does(thin_night, seed):
    inputs = thin_night(seed)
    optimum, ((root, last), cost) = exact_cost(inputs), tree_bounds(inputs, 1, 1000)
    assert 0.97 * optimum <= root <= last
    assert last == pytest.approx(optimum, rel=1e-6)
    assert cost == pytest.approx(optimum)


@pytest.mark.parametrize("seed", [0, 2, 5, 7])
@pytest.mark.parametrize("seeded_night", [bulky_night, touring_night])
def test_no_bound_of_the_tree_is_above_the_optimum(seeded_night, seed):
    inputs = seeded_night(seed)
    bounds, _ = tree_bounds(inputs, 1, 1, 40)
    assert 0 < bounds[0] <= bounds[1] <= bounds[2] <= exact_cost(inputs) + 1e-4


def test_a_leg_counts_big_cases_in_a_way_of_its_own(monkeypatch):
    """No truck takes a 7 with a 3.5, which the part's one count, of cases over half, misses."""
    monkeypatch.setattr("crossfill.planner.big_cases.MOST_COUNTS", 1)
    monkeypatch.setattr("crossfill.planner.exact.model.tightening.MOST_LOTS", 0)
    inputs = night(
        items=[("large", 9000, 1, 7), ("half", 9000, 1, 3.5)],
        lanes=[("A", "B", 1, 100)],
        inventory=[("A", "large", 4), ("A", "half", 2)],
        orders=[("B", "large", 4), ("B", "half", 2)],
    )
    assert tree_bounds(inputs, 1)[0] == pytest.approx([506], rel=1e-6)
