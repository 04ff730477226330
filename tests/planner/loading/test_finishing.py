import numpy as np
import pytest

from crossfill.planner.costing import can_run
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.loading.finishing import dealt, plan_from
from crossfill.planner.schedule import Schedule, padded
from crossfill.planner.tours import list_tours
from tests.networks import night, problem_of
from tests.reference import bulky_night, touring_night

GO_ON = np.zeros(1, bool)


def deal(trucks, *goods):
    """Each SKU's volume, weight and cases, all short at B. Returns each truck's cases by SKU."""
    names = "abcdefgh"[: len(goods)]
    problem = problem_of(
        night(
            items=[(sku, 100, 1, v, "", w) for sku, (v, w, _) in zip(names, goods, strict=True)],
            lanes=[("A", "B", 1, 1)],
            inventory=[("A", sku, each[2]) for sku, each in zip(names, goods, strict=True)],
            orders=[("B", sku, each[2]) for sku, each in zip(names, goods, strict=True)],
            trucks={"weight": 10},
        )
    )
    zero, cases = np.zeros(len(goods), np.int64), np.array([each[2] for each in goods])
    loads = zero, np.arange(len(goods)), zero, zero + 1, cases
    plan, cost = dealt(problem, Schedule(problem.ends, zero[:1], np.array([trucks]), *loads), GO_ON)
    assert cost < np.inf
    table = np.zeros((plan.routes, len(goods)), int)
    table[plan.route, plan.sku] = plan.cases
    return sorted(table.tolist())


def test_what_only_fits_pooled_room_stays_behind():
    assert deal(3, (6, 0, 5)) == [[1], [1], [1]]


def test_small_cases_fill_the_room_that_big_ones_leave():
    assert deal(2, (6, 0, 2), (0.5, 0, 16)) == [[1, 8], [1, 8]]


def test_a_sku_stays_on_one_truck_where_that_is_free():
    assert deal(2, (0.1, 0, 70), (0.1, 0, 60), (0.1, 0, 35)) == [[0, 60, 35], [70, 0, 0]]


def test_bulky_and_heavy_goods_share_trucks_that_both_must_fill():
    assert np.sum(deal(2, (0.2, 0.05, 80), (0.05, 0.2, 80))) >= 158


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("make", [bulky_night, touring_night])
def test_any_loads_on_trucks_that_can_run_become_a_plan(make, seed):
    problem, dice = problem_of(make(seed)), np.random.default_rng(seed)
    routes = np.vstack([padded(problem.ends, problem.max_stops), list_tours(problem, 999)])
    stops, kind = routes[dice.integers(len(routes), size=6)], dice.integers(problem.kinds, size=6)
    trucks = np.zeros(6, np.int64)
    for route in dice.integers(6, size=12):
        trucks[route] += 1
        trucks[route] -= not can_run(problem, stops, kind, trucks)
    highest = [6, problem.skus, problem.dcs, problem.dcs, 5]
    loads = dice.integers(np.maximum(1, highest), size=(60 * (problem.skus > 0), 5)).T
    schedule = Schedule(stops, kind, trucks, *loads)
    schedule = schedule.where((schedule.origin != schedule.destination) & (schedule.cases > 0))
    network = lay_out(problem)
    plan = plan_from(problem, network, schedule, GO_ON)
    assert plan.cost < np.inf
    assert plan_from(problem, network, plan.schedule, GO_ON).cost <= plan.cost + 1e-9
