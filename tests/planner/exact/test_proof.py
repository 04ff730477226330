"""When CBC gets a whole part."""

import itertools

import pytest

from crossfill.planner.bound.floors import Bounds
from crossfill.planner.costing import priced
from crossfill.planner.exact.proof import Prover
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.schedule import Schedule
from crossfill.planner.stop_signals import Signals
from tests.networks import night, problem_of


@pytest.mark.parametrize(("dcs", "is_at_once"), [("ABCDEF", True), ("ABCDEFGHIJKL", False)])
def test_few_loads_go_to_cbc_at_once_only_on_few_lanes(dcs, is_at_once):
    inputs = night(
        items=[("x", 9000, 1, 0)],
        lanes=[(*pair, 1, 300) for pair in itertools.combinations(dcs, 2)],
        inventory=[(dc, "x", 900) for dc in dcs],
        orders=[(dc, "x", 950) for dc in dcs[1:]],
    )
    problem, signals = problem_of(inputs), Signals()
    network = lay_out(problem)
    start, bounds = priced(problem, Schedule.empty()), Bounds(problem, network, signals.stop)
    job = Prover(problem, network, 0, signals).job(start, bounds, print)
    assert (job is not None and not job.work) == is_at_once
