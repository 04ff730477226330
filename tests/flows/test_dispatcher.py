"""Released plans and unusual nights, through `run` and `backfill`."""

import pytest
from click.testing import CliRunner

from crossfill.cli import backfill, run
from crossfill.history import UnusualNightError
from crossfill.warehouse import ReleasedError, release
from tests.flows.support import append, day, paper_site, query, statuses
from tests.networks import night, write_site

pytestmark = [
    pytest.mark.xdist_group("prefect"),
    pytest.mark.slow,
    pytest.mark.usefixtures("server"),
]

DEMAND = "SELECT demand FROM positions WHERE dc = 'DC1' AND sku = 'item1' ORDER BY business_date"


def crossfill(module, site, *options, nights=None):
    dates = ["--from", day(0), "--to", day(nights - 1)] if nights else []
    return CliRunner().invoke(module.command, list(map(str, [site, *dates, *options])))


def busy_night(number, times=1, orders_of=None):
    """Sixty order lines, which differ a little from night to night."""
    seed, skus = number if orders_of is None else orders_of, [f"x{n}" for n in range(60)]
    return night(
        items=[(sku, 100, 0.5, 0.001) for sku in skus],
        lanes=[("A", "B", 1, 20)],
        inventory=[(dc, sku, 30) for dc in "AB" for sku in skus],
        orders=[
            ("AB"[n % 2], sku, times * (10 + (n == seed) + (n + seed) % 3))
            for n, sku in enumerate(skus)
        ],
        date=day(number),
    )


def test_a_released_plan_is_refused_before_reading_and_replaced_only_on_request(tmp_path):
    site = paper_site(tmp_path)
    crossfill(run, site)
    release(site / "warehouse.duckdb")
    orders = append(site / "extracts/2026-03-02/orders.csv", "DC1,item1,1,,,\n")
    (site / "items.csv").rename(site / "away")
    error = crossfill(run, site).exception
    assert isinstance(error, ReleasedError) and "--replace" in str(error)
    (site / "away").rename(site / "items.csv")
    assert "2026-03-02: changed, but kept" in crossfill(backfill, site, nights=1).stdout
    assert (query(site, DEMAND), statuses(site)) == ([(40,)], ["succeeded", "failed"])

    assert crossfill(run, site, "--replace").exit_code == 0
    assert query(site, DEMAND) == [(41,)]
    release(site / "warehouse.duckdb")
    append(orders, "DC1,item1,1,,,\n")
    assert crossfill(backfill, site, "--replace", nights=1).exit_code == 0
    assert query(site, DEMAND) == [(42,)]


def test_a_plan_that_is_released_while_its_rerun_is_planning_stands(monkeypatch, posts, tmp_path):
    site = paper_site(tmp_path)
    crossfill(run, site)
    append(site / "extracts/2026-03-02/orders.csv", "DC1,item1,1,,,\n")
    monkeypatch.setattr("crossfill.verifier.verify", lambda _: release(site / "warehouse.duckdb"))
    assert isinstance(crossfill(run, site).exception, ReleasedError)
    assert query(site, DEMAND) == [(40,)]
    assert "released to the docks" in posts[0]["text"]


def test_repeated_orders_stop_a_run_and_a_backfill_until_they_are_accepted(posts, tmp_path):
    site = write_site(tmp_path, busy_night(0), busy_night(1, orders_of=0), busy_night(2, 1, 0))
    assert "1 of 2 nights failed" in str(crossfill(backfill, site, nights=2).exception)
    assert isinstance(crossfill(run, site).exception, UnusualNightError)
    assert [post["status"] for post in posts] == ["failed", "failed"]
    assert crossfill(run, site, "--accept-unusual").exit_code == 0
    assert crossfill(backfill, site, "--accept-unusual", nights=2).exit_code == 0
    assert query(site, "SELECT count(*) FROM kpis") == [(3,)]
