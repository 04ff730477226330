import itertools
import json

import pytest

from crossfill.demo import generate_site
from crossfill.study.compare import compare, parse_variations
from tests.networks import night, write_site
from tests.study.histories import contents, crossfill


def costs(site, variations):
    return [each.outcome.kpis.operating_cost for each in compare(site, None, variations).scenarios]


def test_the_papers_example_under_three_windows(paper_site, capsys):
    before = contents(paper_site)
    run = crossfill(capsys, "compare", paper_site, "--set", "trucks.window_hours=3,4,6", "--json")
    scenarios = json.loads(run.out)["scenarios"]
    assert [each["set"] for each in scenarios] == [{"trucks.window_hours": n} for n in (3, 4, 6)]
    assert [each["kpis"]["operating_cost"] for each in scenarios] == [3300, 1780, 1780]
    assert "Planning scenarios" in run.err
    assert contents(paper_site) == before


def test_the_table_shows_the_change_in_cost_fill_rate_and_trucks(paper_site, capsys):
    run = crossfill(capsys, "compare", paper_site, "--set", "trucks.window_hours=3,4")
    assert "4 1,780.00 -1,520.00 87.50% +12.50 pt 2 +2" in " ".join(run.out.split())


def test_several_settings_make_a_grid_in_the_order_given(paper_site):
    grid = {"trucks.window_hours": [6, 3], "costs.handling_per_unit": [1, 0]}
    assert costs(paper_site, grid) == pytest.approx([1780, 1740, 3300, 3300])


def test_multipliers_find_where_cross_filling_stops_paying(paper_site):
    assert costs(paper_site, {"costs.truck_cost_multiplier": [2, 100]}) == [1920, 3300]
    assert costs(paper_site, {"costs.shortage_rate_multiplier": [0.01]}) == pytest.approx([33])


def test_forbidding_chains_shows_what_they_earn(tmp_path):
    chain = night(
        lanes=[("A", "B", 4, 10), ("B", "C", 4, 10)],
        inventory=[("A", "x", 5), ("B", "x", 5), ("C", "x", 0)],
        orders=[("B", "x", 5), ("C", "x", 5)],
    )
    assert costs(write_site(tmp_path, chain), {"planner.allow_chains": [True, False]}) == [30, 250]


def test_a_looser_scenario_is_no_dearer_even_with_no_time_to_plan(tmp_path):
    site = generate_site(tmp_path, dcs=6, skus=30, seed=3)
    grid = {"trucks.window_hours": [9, 4], "planner.time_limit_seconds": [0.001, 2]}
    loose_and_hurried, loose, _, tight = costs(site, grid)
    assert loose_and_hurried <= tight + 1e-6
    assert loose <= loose_and_hurried + 1e-6


def test_costs_fall_along_every_axis_of_a_grid(tmp_path):
    site = generate_site(
        tmp_path, dcs=5, skus=20, service=0.6, demand=200, seed=2, time_limit_seconds=1
    )
    grid = {
        "trucks.window_hours": [1.5, 6],
        "trucks.volume": [0.3, 12],
        "planner.target_gap": [0.01],
    }
    cost = dict(zip(itertools.product((0, 1), repeat=2), costs(site, grid), strict=True))
    for tight, loose in itertools.product(cost, repeat=2):
        if tight[0] <= loose[0] and tight[1] <= loose[1]:
            assert cost[loose] <= cost[tight] + 1e-6
    assert cost[1, 1] < cost[0, 0]


def test_a_setting_of_the_reader_can_vary_too(paper_site):
    orders = next(paper_site.glob("extracts/*/orders.csv"))
    orders.write_text(orders.read_text().replace("DC2,item1", "dc2,item1"))
    grid = {"validation.ignore_case": [True, False], "validation.max_rejected_share": [1]}
    matched, set_aside = costs(paper_site, grid)
    assert matched == 1780 != set_aside


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("4, 5.5", [4, 5.5]),
        (".5,1", [0.5, 1]),
        ("True,false", [True, False]),
        ("none,1500", [None, 1500]),
        ("dmy,mdy", ["dmy", "mdy"]),
        ('",","."', [",", "."]),
    ],
)
def test_values_are_read_as_people_write_them(text, values):
    assert parse_variations([f"a.b={text}"]) == {"a.b": values}


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["trucks.window_hours"], "write a setting and its values"),
        (["trucks.window_hour=4"], "window_hours"),
        (["trucks.window_hours=4,soon"], "trucks.window_hours"),
        (["trucks.window_hours=4,-1"], "trucks.window_hours"),
        (["trucks.volume=4", "trucks.volume=5"], "twice"),
        ([f"trucks.{key}={','.join('5' * 30)}" for key in ("volume", "weight")], "900 scenarios"),
    ],
)
def test_a_bad_setting_is_refused_before_any_planning(paper_site, capsys, assignments, message):
    run = crossfill(capsys, "compare", paper_site, *(f"--set={each}" for each in assignments))
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert "Planning" not in run.err
