"""CBC's reloading of a plan's trucks."""

import numpy as np
import pytest

from crossfill.planner.exact.full_trucks import reload
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.loading.finishing import plan_from
from crossfill.planner.schedule import Schedule
from crossfill.planner.stop_signals import Signals
from tests.networks import night, problem_of


@pytest.mark.parametrize(("before", "after"), [(12, {18, 19, 20}), (5, {5})])
def test_it_chooses_the_trucks_only_of_a_crowded_route(before, after):
    """Twenty truckloads are short, and each is worth far more than its truck."""
    skus = [f"s{number}" for number in range(40)]
    inputs = night(
        items=[(sku, 100 + number, 0.5, 1) for number, sku in enumerate(skus)],
        lanes=[("A", "B", 1, 20)],
        inventory=[(dc, sku, 9 * (dc == "A")) for dc in "AB" for sku in skus],
        orders=[("B", sku, 5) for sku in skus],
        trucks={"volume": 10},
    )
    problem, signals = problem_of(inputs), Signals()
    network = lay_out(problem)
    trucks = Schedule.unloaded(problem.ends, np.zeros(1, np.int64), np.array([before]))
    start = plan_from(problem, network, trucks, signals.hurry)
    assert start.schedule.routes == before
    assert reload(problem, network, start, 0, signals).schedule.routes in after
