from dataclasses import replace

import pytest

from crossfill.pipeline import plan_night
from crossfill.planner.scheduling import strategy
from crossfill.planner.scheduling.job_order import JobOrder
from crossfill.planner.scheduling.strategy import Strategy
from tests.networks import paper_example, problem_of

pytestmark = pytest.mark.slow


def with_planner(inputs, **changes):
    planner = inputs.settings.planner.model_copy(update=changes)
    return replace(inputs, settings=inputs.settings.model_copy(update={"planner": planner}))


@pytest.mark.parametrize("design", [{}, {"bulk": 6}, {"rules": True, "regions": 2}])
def test_a_run_that_ends_early_is_repeatable_in_any_row_order(generated, design):
    inputs = generated({"target_gap": 0.04, "cores": 2}, dcs=10, skus=200, **design)
    shuffled = {
        name: getattr(inputs, name).sample(fraction=1, shuffle=True, seed=1)
        for name in ("dcs", "items", "lanes", "orders", "inventory")
    }
    first, second = plan_night(inputs), plan_night(replace(inputs, **shuffled))
    assert {part.status for part in first.parts} == {"optimal"}
    assert first.plan.routes.equals(second.plan.routes)
    assert first.plan.loads.equals(second.plan.loads)
    assert first.kpis.lower_bound == pytest.approx(second.kpis.lower_bound)


def test_a_limit_that_leaves_no_time_still_gives_a_verified_plan(generated):
    result = plan_night(generated({"time_limit_seconds": 1e-6}, dcs=15, skus=300))
    assert result.parts[0].status == "time_limit"
    assert 0 <= result.kpis.lower_bound <= result.kpis.operating_cost <= result.kpis.baseline_cost


def test_a_start_is_kept_when_there_is_no_time_to_beat_it(generated):
    inputs = generated({"target_gap": 0.05}, dcs=8, skus=100)
    good = plan_night(inputs)
    rushed = plan_night(with_planner(inputs, time_limit_seconds=1e-6), starts=[good.plan])
    assert good.kpis.savings > 0
    assert rushed.kpis.operating_cost <= good.kpis.operating_cost + 1e-6


def test_a_start_that_breaks_a_rule_is_not_kept():
    roomy = plan_night(paper_example(trucks={"volume": 60}))
    assert plan_night(paper_example(), starts=[roomy.plan]).kpis.operating_cost == 1780


def test_cross_region_is_no_dearer_than_the_regions_even_with_a_loose_target(generated):
    inputs = generated({"target_gap": 0.3}, dcs=12, skus=100, regions=2)
    regional, whole = plan_night(inputs), plan_night(with_planner(inputs, cross_region=True))
    assert len(whole.parts) < len(regional.parts)
    assert whole.kpis.operating_cost <= regional.kpis.operating_cost + 1e-6


def test_an_error_in_a_job_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(strategy, "first_plan", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        plan_night(paper_example())


def test_progress_never_gets_worse(generated):
    seen = []
    inputs = generated({"time_limit_seconds": 1.5}, dcs=20, skus=500)
    result = plan_night(inputs, on_progress=seen.append)
    costs, bounds = [each.cost for each in seen], [each.lower_bound for each in seen]
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert seen[-1].baseline_cost - seen[-1].cost <= result.kpis.savings + 1e-6


def test_progress_agrees_with_the_result_once_a_part_is_settled():
    orders = JobOrder(Strategy(problem_of(paper_example()), 1e-4, 1), 1)
    before = orders.cost_and_bound()
    orders.close()
    assert before == orders.cost_and_bound() == (orders.solution.cost, orders.solution.lower_bound)


def test_more_stops_never_cost_more(generated):
    """On this night a third stop gains nothing, and a fourth saves a truck."""
    design = {"dcs": 7, "skus": 60, "window_hours": 8}
    two, three, four = (
        plan_night(generated({"target_gap": 0.03}, max_stops=stops, **design))
        for stops in (2, 3, 4)
    )
    assert four.kpis.operating_cost < three.kpis.operating_cost <= two.kpis.operating_cost + 1e-6
    assert four.plan.routes["stops"].list.len().max() == 4
    assert four.parts[0].has_tours
