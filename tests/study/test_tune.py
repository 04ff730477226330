import json

import numpy as np
import polars as pl
import pytest

from crossfill.errors import InputError
from crossfill.study.tune import tune
from crossfill.study.tuning.cap import Cap
from tests.networks import write_site
from tests.study.histories import contents, crossfill, history, one_dc

pytestmark = pytest.mark.slow

NO_CAP = Cap.parse("none")


def levels_of(tuning):
    return {(dc, sku): level for dc, sku, level, *_ in tuning.levels.iter_rows()}


def tuned(capsys, site, out, *options, last="2026-12-31"):
    arguments = "--from", "2026-03-02", "--to", last, "--out", out, "--json"
    run = crossfill(capsys, "tune", site, *arguments, *options)
    assert run.status == 0, run.err
    return json.loads(run.out)


@pytest.mark.parametrize("shortage_rate", [0.0011, 0.003, 0.5])
def test_one_dc_with_no_lanes_gets_the_newsvendor_level(runner, shortage_rate):
    demands = np.random.default_rng(5).poisson(20, 30).tolist()
    nights = one_dc(demands, level=3, items=[("x", 100, shortage_rate, 1)])

    def cost(level):
        short = sum(max(demand - level, 0) for demand in demands) / len(demands)
        return 0.25 / 365 * level + shortage_rate * short

    tuning = tune(nights, [], NO_CAP, runner, holdout=0)
    assert levels_of(tuning) == {("A", "x"): min(range(60), key=cost)}
    assert "untested" in tuning.warnings[-1]


@pytest.mark.parametrize(("cap", "dear", "cheap"), [("100%", 8, 2), ("50%", 5, 0), ("1250", 8, 4)])
def test_under_a_cap_stock_goes_where_it_saves_most(runner, cap, dear, cheap):
    nights = history(
        [[("A", "dear", 8), ("A", "cheap", 8)]] * 3,
        items=[("dear", 100, 0.5, 1), ("cheap", 100, 0.1, 1)],
        lanes=[],
        inventory=[("A", "dear", 5), ("A", "cheap", 5)],
    )
    tuning = tune(nights, [], Cap.parse(cap), runner, holdout=0)
    assert levels_of(tuning) == {("A", "dear"): dear, ("A", "cheap"): cheap}


def test_a_position_with_no_demand_keeps_its_level_and_counts_against_the_cap(runner):
    items = [("x", 100, 0.5, 1), ("idle", 100, 0.5, 1)]
    inventory = [("A", "x", 2), ("A", "idle", 1, 7)]
    nights = one_dc([9, 9], level=2, items=items, inventory=inventory)
    tuning = tune(nights, [], Cap(), runner, holdout=0)
    assert levels_of(tuning) == {("A", "x"): 2, ("A", "idle"): 7}
    with pytest.raises(InputError, match=r"worth 700\.00, more than the cap of 450\.00"):
        tune(nights, [], Cap.parse("50%"), runner)


def test_levels_that_count_on_trucks_beat_those_that_do_not(runner, monkeypatch):
    """Demand for `lumpy` strikes one DC at a time, so pooling it frees stock for `steady`."""
    monkeypatch.setattr("crossfill.study.tuning.proposal.REHEARSED_NIGHTS", 12)
    random = np.random.default_rng(0)
    orders = [
        [("ABC"[random.integers(3)], "lumpy", 12), *((dc, "steady", 10) for dc in "ABC")]
        for _ in range(36)
    ]
    nights = history(
        orders,
        items=[("lumpy", 100, 0.9, 0.1), ("steady", 100, 0.2, 0.1)],
        lanes=[("A", "B", 4, 5), ("B", "C", 4, 5), ("A", "C", 4, 5)],
        inventory=[(dc, sku, n) for dc in "ABC" for sku, n in (("lumpy", 13), ("steady", 3))],
    )
    tuning = tune(nights[:30], nights[30:], Cap(), runner)
    trial = tuning.trial
    assert trial.cost("tuned") < 0.9 * trial.cost("newsvendor") < trial.cost("current")
    assert tuning.value("order_up_to") <= tuning.value("current")


def test_nights_after_the_range_are_the_test_and_teach_nothing(tmp_path, capsys):
    documents = []
    for name, later in (("calm", [5, 5]), ("busy", [50, 50])):
        site = write_site(tmp_path / name, *one_dc([4, 6, 5, 3, *later], level=9))
        documents.append(tuned(capsys, site, tmp_path / f"{name}.csv", last="2026-03-05"))
        assert (tmp_path / f"{name}.csv").read_text() == "dc,sku,order_up_to\nA,x,6\n"
    calm, busy = documents
    assert calm["test"]["tested_on"] == {"from": "2026-03-06", "to": "2026-03-07", "nights": 2}
    assert (calm["test"]["tuned"]["shortage_cost"], calm["warnings"]) == (0, [])
    assert busy["test"]["tuned"]["shortage_cost"] == 2 * 44 * 50
    assert "cost more than today's" in busy["warnings"][0]


def test_a_gain_that_rests_on_one_night_is_called_chance(runner):
    nights = one_dc([9, 2, 2, 2, 2, 9, 2, 2], level=3)
    tuning = tune(nights[:4], nights[4:], NO_CAP, runner)
    assert tuning.trial.cost("tuned") < tuning.trial.cost("current")
    assert "may be chance" in tuning.warnings[0]


def test_with_no_later_nights_the_test_learns_without_the_last_third(tmp_path, capsys):
    site = write_site(tmp_path / "site", *one_dc([4, 6, 5, 3, 8, 8], level=9))
    test = tuned(capsys, site, tmp_path / "levels.csv")["test"]
    assert (test["learned_from"]["to"], test["tested_on"]["from"]) == ("2026-03-05", "2026-03-06")
    assert test["tuned"]["shortage_cost"] == 2 * 2 * 50
    assert pl.read_csv(tmp_path / "levels.csv")["order_up_to"].to_list() == [8]


def test_simulate_confirms_the_reported_costs(few_rehearsals, site, tmp_path, capsys):
    before, out = contents(site), tmp_path / "levels.csv"
    test = tuned(capsys, site, out, last="2026-03-05")["test"]
    for rule, options in (("current", ()), ("tuned", ("--order-up-to", out))):
        nights = "--from", "2026-03-06", "--to", "2026-03-07"
        run = crossfill(capsys, "simulate", site, *nights, "--json", *options)
        replayed = json.loads(run.out)["with_cross_filling"]
        assert replayed["total_cost"] == pytest.approx(test[rule]["total_cost"], rel=1e-3)
        if rule == "current":
            without = json.loads(run.out)["without_cross_filling"]["total_cost"]
            assert without == pytest.approx(test["current_without_cross_filling"]["total_cost"])
    assert contents(site) == before


@pytest.mark.parametrize(
    ("out", "options", "message"),
    [
        ("items.csv", (), "as its items table"),
        ("extracts/2026-03-02/inventory_new.csv", (), "as its inventory table"),
        ("levels.xlsx", (), "must end in .csv"),
        ("levels.csv", ("--max-stock-value", "lots"), "such as 80%"),
        ("levels.csv", ("--max-stock-value", "-5"), "such as 80%"),
        ("levels.csv", ("--holdout", 6), "nothing to learn from"),
    ],
)
def test_bad_arguments_are_refused_and_nothing_is_written(site, capsys, out, options, message):
    before, nights = contents(site), ("--from", "2026-03-02", "--to", "2026-03-07")
    run = crossfill(capsys, "tune", site, *nights, "--out", site / out, *options)
    assert run.status == 2
    assert message in run.err
    assert contents(site) == before
