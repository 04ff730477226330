import json
import statistics
from dataclasses import asdict, replace

import polars as pl
import pytest

from crossfill.intake import extract_dates, read_night
from crossfill.pipeline import plan_night
from crossfill.study.replay.policy import Policy
from crossfill.study.simulate import simulate
from tests.networks import write_site
from tests.study.histories import contents, crossfill, history, one_dc, seeded_history

pytestmark = pytest.mark.slow

RANGE = ("--from", "2026-03-01", "--to", "2026-03-31")
PAIR = {"lanes": [("A", "B", 4, 20)], "inventory": [("A", "x", 10), ("B", "x", 10)]}


def simulated(capsys, site, *options):
    run = crossfill(capsys, "simulate", site, *RANGE, "--json", *options)
    assert run.status == 0, run.err
    return json.loads(run.out)


def test_under_the_default_policy_each_night_costs_what_plan_gives(site, capsys):
    before = contents(site)
    document = simulated(capsys, site)
    planned = [asdict(plan_night(read_night(site, date)).kpis) for date in extract_dates(site)]
    for name in ("operating_cost", "holding_cost", "baseline_cost"):
        expected = [kpis[name] for kpis in planned]
        replayed = [night["with_cross_filling"][name] for night in document["nights"]]
        assert replayed == pytest.approx(expected, rel=1e-3)
        assert document["with_cross_filling"][name] == pytest.approx(sum(replayed))
    on, off = document["with_cross_filling"], document["without_cross_filling"]
    assert off["operating_cost"] == pytest.approx(on["baseline_cost"])
    assert off["trucks"] == 0 < on["trucks"]
    assert contents(site) == before


@pytest.mark.parametrize("lost_sales", [False, True])
@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"review_every": 3},
        {"reorder_point": 0.4},
        {"lead_time": 3},
        {"review_every": 2, "reorder_point": 0.6, "lead_time": 2},
    ],
    ids=str,
)
def test_units_are_conserved(runner, fields, lost_sales):
    nights = seeded_history(seed=4, nights=7)
    simulation = simulate(nights, Policy(**fields, lost_sales=lost_sales), runner)
    assert simulation.with_cross_filling.figures()["handling_cost"] > 0
    for replay in (simulation.with_cross_filling, simulation.without_cross_filling):
        units = replay.units
        handed_over = units.supplied + units.supplied_late
        assert units.opening_stock == nights[0].inventory["on_hand"].sum()
        assert units.demand == sum(night.orders["quantity"].sum() for night in nights)
        assert units.opening_stock + units.delivered == handed_over + units.closing_stock
        assert units.demand == handed_over + units.lost + units.closing_backlog
        assert (
            units.opening_on_order + units.replenishment == units.delivered + units.closing_on_order
        )
        # The fill rate comes from the verified plans, and `supplied` from the ledger.
        fill_rate = replay.figures()["item_fill_rate_after"]
        assert units.supplied == pytest.approx(units.demand * fill_rate)
        assert (units.lost > 0) == lost_sales


def test_a_donor_pays_tomorrow_for_what_it_gave_tonight(runner):
    nights = history([[("A", "x", 16)], [("B", "x", 10)]], **PAIR)
    simulation = simulate(nights, Policy(lead_time=2), runner)
    on, off = simulation.with_cross_filling, simulation.without_cross_filling
    assert [night.kpis.operating_cost for night in on.nights] == [26, 300]
    assert [night.kpis.operating_cost for night in off.nights] == [300, 0]
    assert [night.stock_units for night in on.nights] == [20, 4]
    assert simulation.net_savings == pytest.approx(-26 + 6 * 100 * 0.25 / 365)


def test_fill_rates_are_over_all_units_and_orders(runner):
    orders = [[("A", "x", 30, "a")], [("A", "x", 1, name) for name in "bcd"]]
    nights = history(orders, lanes=[], inventory=[("A", "x", 10)])
    figures = simulate(nights, Policy(), runner).with_cross_filling.figures()
    assert figures["item_fill_rate_after"] == pytest.approx(13 / 33)
    assert figures["order_fill_rate_after"] == pytest.approx(3 / 4)
    assert (figures["average_stock_units"], figures["average_stock_value"]) == (10, 1000)


def test_later_inventories_count_for_nothing_even_when_lost(tmp_path, capsys):
    first, second = history([[("A", "x", 16)]] * 2, **PAIR)
    only_a = second.inventory.filter(dc="A").with_columns(on_hand=pl.lit(99, pl.Int64))
    document = simulated(capsys, write_site(tmp_path, first, replace(second, inventory=only_a)))
    assert document["with_cross_filling"]["operating_cost"] == 2 * 26
    assert document["warnings"] == []


def test_a_dc_with_no_inventory_on_any_night_is_left_out(tmp_path, capsys):
    nights = history([[("B", "x", 2)]] * 2, **PAIR | {"inventory": [("A", "x", 10)]})
    document = simulated(capsys, write_site(tmp_path, *nights))
    assert document["with_cross_filling"]["trucks"] == 0
    assert "left out" in document["warnings"][0]


def test_the_replay_starts_at_the_given_levels_and_others_stay(tmp_path, capsys):
    site = write_site(tmp_path / "site", *history([[("A", "x", 16)]] * 2, **PAIR))
    (tmp_path / "levels.csv").write_text("\ufeffSKU;dc;order_up_to;note\nx;A;16;up\n")
    side = simulated(capsys, site, "--order-up-to", tmp_path / "levels.csv")["with_cross_filling"]
    assert (side["operating_cost"], side["average_stock_units"]) == (0, 26)


def test_every_fault_in_a_file_of_levels_is_named_by_line(site, tmp_path, capsys):
    path = tmp_path / "levels.csv"
    path.write_text("dc,sku,order_up_to\nA,x,1\nA,x,2\nZ,x,1\nA,q,1\nB,x,-1\nC,x,1.5\nC,y\n")
    run = crossfill(capsys, "simulate", site, *RANGE, "--order-up-to", path)
    assert run.status == 2
    assert [line for line in range(1, 9) if f"line {line}:" in run.err] == [3, 4, 5, 6, 7, 8]


def test_the_policy_options_reach_the_replay(tmp_path, capsys):
    site = write_site(tmp_path, *one_dc([4, 13, 2], level=10))
    options = "--review-every", 2, "--reorder-point", 0.5, "--lead-time", 3, "--lost-sales"
    document = simulated(capsys, site, *options)
    assert document["policy"] == asdict(Policy(2, 0.5, 3, True))
    assert document["with_cross_filling"]["units"]["lost"] == 9


def test_resampling_is_seeded_and_leaves_the_history_as_it_was(runner):
    nights = seeded_history(seed=2, nights=4)
    first, again, other = (
        simulate(nights, Policy(), runner, resamples=5, seed=seed) for seed in (7, 7, 8)
    )
    assert first.intervals() == again.intervals()
    assert first.intervals()["net_savings"] != other.intervals()["net_savings"]
    assert first.net_savings == other.net_savings
    for on, off in first.resamples:
        assert [n.business_date for n in on.nights] == [n.business_date for n in off.nights]


def test_an_interval_is_as_wide_as_the_nights_vary(runner):
    demands = [10, 12, 30, 10, 11, 18, 10, 25, 14, 10]
    simulation = simulate(one_dc(demands, level=10), Policy(), runner, resamples=300)
    interval = simulation.intervals()["with_cross_filling"]["shortage_cost"]
    reach = 1.96 * 50 * statistics.pstdev(demands) * len(demands) ** 0.5
    assert interval["mean"] == pytest.approx(50 * (sum(demands) - 100), rel=0.05)
    assert interval["high"] - interval["low"] == pytest.approx(2 * reach, rel=0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--from", "2026-03-05", "--to", "2026-03-02"), "Swap them"),
        (("--from", "2025-03-02", "--to", "2025-03-05"), "run from 2026-03-02 to 2026-03-07"),
        ((*RANGE, "--order-up-to", "no-such-file.csv"), "cannot be read"),
        ((*RANGE, "--seed", 1), "--resample"),
        ((*RANGE, "--html", "page.txt"), ".html"),
    ],
)
def test_bad_arguments_are_refused(site, capsys, options, message):
    run = crossfill(capsys, "simulate", site, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_night_that_cannot_be_read_is_named(site, capsys):
    (site / "extracts" / "2026-03-04" / "orders.csv").unlink()
    run = crossfill(capsys, "simulate", site, *RANGE)
    assert run.status == 2
    assert "The night of 2026-03-04 cannot be used" in run.err
