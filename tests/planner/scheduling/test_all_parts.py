from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from crossfill.compiling import source_stamp
from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.pipeline import plan_night
from crossfill.planner import Schedule, warm_up
from crossfill.planner.costing import priced
from crossfill.planner.exact.full_trucks import reload
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.scheduling import strategy
from crossfill.planner.search.one_run import Layout
from crossfill.planner.stop_signals import Signals
from crossfill.planner.truck_homes import assign_trucks
from tests.networks import night, paper_example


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
    assert first.plan.trucks.equals(second.plan.trucks)
    assert first.plan.shipments.equals(second.plan.shipments)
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


def test_reloading_gives_a_full_truck_to_the_sku_that_saves_more():
    inputs = night(
        items=[("cheap", 100, 0.5, 5), ("dear", 130, 0.5, 5)],
        lanes=[("A", "B", 1, 10, {"max_trucks": 1})],
        inventory=[("A", "cheap", 9), ("A", "dear", 9), ("B", "dear", 0)],
        orders=[("B", "cheap", 9), ("B", "dear", 9)],
    )
    problem = split_into_parts(inputs, compute_positions(inputs))[0].problem
    two_cheap = priced(problem, Schedule(*np.array([[1], [0], [0], [2]])))
    layout = Layout(np.array([1]), price=np.array([[100.0, 0], [0, 0]]))
    found = reload(problem, lay_out(problem), layout, two_cheap, 0, Signals())
    assert (found.schedule.sku.tolist(), found.schedule.cases.tolist()) == ([1], [2])
    assert two_cheap.cost - found.cost == 2 * (65 - 50)


def test_an_error_in_a_job_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(strategy, "first_schedule", lambda *_: 1 / 0)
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


def test_a_change_to_any_kernel_file_outdates_every_cached_kernel(tmp_path):
    stamps = set()
    for version in range(2):
        (folder := tmp_path / str(version)).mkdir()
        (folder / "callee.py").write_text(f"import crossfill.compiling; x = {version}")
        stamps.add(source_stamp(folder))
    assert len(stamps) == 2
    warm_up()
    index = assign_trucks._cache._cache_file
    assert source_stamp().encode() in Path(index._index_path).read_bytes()
