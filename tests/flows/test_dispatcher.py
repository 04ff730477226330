"""Released plans, unusual nights and new DCs, through `run` and `backfill`."""

import pytest
from click.testing import CliRunner

from crossfill.cli import backfill, run
from crossfill.history import UnusualNightError
from crossfill.warehouse import ReleasedError, release
from tests.flows.support import analyst, append, day, paper_site, query, statuses, with_settings
from tests.networks import night, write_site
from tests.plans import result_of
from tests.warehouse.support import publish_together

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


def test_a_backfills_plan_that_waited_does_not_count_as_published_once_it_is_refused(
    monkeypatch, no_pauses, tmp_path
):
    from crossfill.flows import backfill as flow

    def release_first(path):
        holder.kill()
        holder.wait()
        release(path)
        return load(path)

    site, load = paper_site(tmp_path), flow.load_waiting_plans
    crossfill(run, site)
    append(site / "extracts/2026-03-02/orders.csv", "DC1,item1,1,,,\n")
    monkeypatch.setattr(flow, "load_waiting_plans", release_first)
    with analyst(site / "warehouse.duckdb") as holder:
        said = crossfill(backfill, site, nights=1).stdout
    assert "0 published" in said and "2026-03-02: changed, but kept" in said
    assert query(site, DEMAND) == [(40,)]


def test_an_unusual_night_is_stopped_accepted_or_only_alerted(posts, tmp_path):
    site = write_site(tmp_path, busy_night(6, times=100))
    publish_together(site / "warehouse.duckdb", *(result_of(busy_night(n)) for n in range(5)))
    warned = crossfill(run, site)
    [(figure,)] = query(site, "SELECT message FROM unusual WHERE dc = 'A'")
    assert figure.startswith("A ordered 33,") and figure in warned.stdout
    with_settings(site, '[validation]\nunusual = "stop"')
    assert isinstance(crossfill(run, site).exception, UnusualNightError)
    assert crossfill(run, site, "--accept-unusual").exit_code == 0
    assert [post["status"] for post in posts] == ["degraded", "failed", "degraded"]
    assert all(figure in post["text"] for post in posts)


def test_a_new_dc_is_alerted_in_one_line_for_all_of_its_rows_and_nights(posts, tmp_path):
    site = paper_site(tmp_path, nights=2)
    for number in range(2):
        append(site / f"extracts/{day(number)}/orders.csv", "Ames,item1,1,,,\n" * (20 + number))
    assert "2 published" in crossfill(backfill, site, nights=2).stdout
    assert query(site, "SELECT DISTINCT operating_cost FROM kpis") == [(1780,)]
    [[line]] = [post["problems"] for post in posts]
    assert line.startswith("2026-03-02, 2026-03-03: Planned without the unknown DC 'Ames', ")


def test_repeated_orders_stop_a_run_and_a_backfill_until_they_are_accepted(posts, tmp_path):
    site = write_site(tmp_path, busy_night(0), busy_night(1, orders_of=0), busy_night(2, 1, 0))
    assert "1 of 2 nights failed" in str(crossfill(backfill, site, nights=2).exception)
    assert isinstance(crossfill(run, site).exception, UnusualNightError)
    assert [post["status"] for post in posts] == ["failed", "failed"]
    assert crossfill(run, site, "--accept-unusual").exit_code == 0
    assert crossfill(backfill, site, "--accept-unusual", nights=2).exit_code == 0
    assert query(site, "SELECT count(*) FROM kpis") == [(3,)]
