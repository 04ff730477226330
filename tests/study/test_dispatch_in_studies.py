"""Tours, fleets, overrides, goods on order and missing inventories, in each study."""

import json

import pytest

from crossfill.study.replay.policy import Policy
from crossfill.study.simulate import simulate
from tests.networks import MONDAY, night, write_site
from tests.study.histories import crossfill, history, one_dc
from tests.study.test_simulate import PAIR, RANGE, simulated
from tests.study.test_tune import tuned

pytestmark = pytest.mark.slow

TRIANGLE = {
    "lanes": [(*ends, 2, 20) for ends in ("AB", "BC", "CA")],
    "inventory": [("A", "x", 10), ("B", "x", 1), ("C", "x", 1)],
    "orders": [("B", "x", 5), ("C", "x", 5)],
}


def test_compare_shows_what_a_tour_earns(tmp_path, capsys):
    arguments = "compare", write_site(tmp_path, night(**TRIANGLE)), "--set", "trucks.max_stops=3,2"
    scenarios = json.loads(crossfill(capsys, *arguments, "--json").out)["scenarios"]
    found = [(s["kpis"]["operating_cost"], s["truck_count"], s["tour_count"]) for s in scenarios]
    assert found == [(38, 1, 1), (48, 2, 0)]
    assert "Tours" in crossfill(capsys, *arguments).out


@pytest.mark.parametrize("name", ["trucks.volume", "trucks.weight"])
def test_a_size_that_the_fleet_replaces_cannot_be_compared(tmp_path, capsys, name):
    inputs = night(**TRIANGLE, fleet=[("van", 5)], items=[("x", 100, 0.5, 1, None, 1)])
    run = crossfill(capsys, "compare", write_site(tmp_path, inputs), "--set", f"{name}=5,9")
    assert (run.status, run.out) == (2, "")
    assert "fleet table" in run.err


def test_a_study_with_no_truck_says_why(site, capsys):
    run = crossfill(capsys, "compare", site, "--set", "trucks.window_hours=1,6")
    assert "No lane fits the window" in run.out
    (site / "overrides.csv").write_text("action,dc\nclose,B\n")
    assert "2 closed by an override" in simulated(capsys, site)["warnings"][0]


def test_an_override_holds_on_its_own_nights(tmp_path, capsys):
    closed = [("close", "B", {"from_date": MONDAY, "to_date": MONDAY})]
    site = write_site(tmp_path, *history([[("A", "x", 16)]] * 2, **PAIR, overrides=closed))
    nights = simulated(capsys, site)["nights"]
    assert [each["with_cross_filling"]["trucks"] for each in nights] == [0, 1]


def test_a_send_is_cut_to_the_replays_stock_and_needs_trucks(tmp_path, capsys):
    nights = history([[("B", "x", 1)]] * 3, **PAIR, overrides=[("send", "A", "B", "x", 6)])
    document = simulated(capsys, write_site(tmp_path, *nights), "--lead-time", 5)
    assert [each["with_cross_filling"]["handling_cost"] for each in document["nights"]] == [6, 4, 0]
    assert document["without_cross_filling"]["trucks"] == 0
    assert "On 2 nights, first on 2026-03-03" in document["warnings"][0]


def test_goods_on_order_arrive_and_are_not_bought_twice(runner):
    nights = one_dc([6, 0, 0], level=10, inventory=[("A", "x", 8, 10, None, 5)])
    replay = simulate(nights, Policy(lead_time=2), runner).with_cross_filling
    assert [each.stock_units for each in replay.nights] == [8, 2, 10]
    units = replay.units
    assert (units.opening_on_order, units.replenishment, units.delivered) == (5, 3, 8)


def test_a_level_of_zero_is_named_if_it_has_orders(runner):
    inventory = [("A", "x", 9), ("B", "x", 0), ("C", "x", 0)]
    nights = history([[("A", "x", 3), ("B", "x", 1)]], **PAIR | {"inventory": inventory})
    (warning,) = simulate(nights, Policy(), runner).warnings
    assert "0 at 1 position with orders, such as x at B: 25.0% of the units" in warning


def test_only_the_inventory_that_is_used_must_be_there(tmp_path, capsys):
    site = write_site(tmp_path / "site", *one_dc([4, 6, 5], level=9))
    for day in ("03", "04"):
        (site / "extracts" / f"2026-03-{day}" / "inventory.csv").unlink()
    assert len(simulated(capsys, site)["nights"]) == 3
    assert tuned(capsys, site, tmp_path / "levels.csv")["stock_value"]["current"] == 900
    (site / "extracts" / "2026-03-04" / "inventory.csv").write_text("nonsense")
    assert len(simulated(capsys, site)["nights"]) == 3
    (site / "extracts" / "2026-03-02" / "inventory.csv").unlink()
    run = crossfill(capsys, "simulate", site, *RANGE)
    assert run.status == 2
    assert "inventory" in run.err


def test_a_dc_lost_on_the_first_night_opens_with_its_next_inventory(tmp_path, capsys):
    site = write_site(tmp_path, *history([[("A", "x", 16)]] * 3, **PAIR))
    (site / "extracts" / "2026-03-02" / "inventory.csv").write_text("dc,sku,on_hand\nA,x,10\n")
    (site / "extracts" / "2026-03-03" / "inventory.csv").unlink()
    assert simulated(capsys, site)["with_cross_filling"]["operating_cost"] == 3 * 26
