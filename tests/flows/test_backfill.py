import pytest
from click.testing import CliRunner

from crossfill.cli.backfill import command
from crossfill.errors import CrossfillError, InputError
from tests.flows.support import analyst, append, day, paper_site, query, statuses, with_settings

pytestmark = [
    pytest.mark.xdist_group("prefect"),
    pytest.mark.slow,
    pytest.mark.usefixtures("server", "no_pauses"),
]


def backfill(site, *options, first=0, last=9):
    arguments = [str(site), "--from", str(day(first)), "--to", str(day(last)), *options]
    return CliRunner().invoke(command, arguments)


def test_it_goes_past_a_bad_night_and_then_plans_only_what_changed(posts, tmp_path):
    site = paper_site(tmp_path, nights=3)
    orders = site / "extracts" / str(day(1)) / "orders.csv"
    good = orders.read_text()
    orders.write_text("dc,sku\n")
    first = backfill(site)
    assert isinstance(first.exception, InputError)
    assert str(first.exception).startswith("1 of 3 nights failed.\n2026-03-03:\n")
    assert "[3/3] 2026-03-04 published: savings 1,520.00" in first.stderr
    assert "2 published, 0 skipped as unchanged, 1 failed" in first.stdout
    assert statuses(site) == ["succeeded", "failed", "succeeded"]
    assert [post["problems"] for post in posts] == [[str(first.exception)]]

    orders.write_text(good)
    append(site / "extracts" / str(day(2)) / "orders.csv", "DC1,item1,1,,,\n")
    second = backfill(with_settings(site, '[schedule]\ncron = "0 19 * * *"'))
    assert "2 published, 1 skipped as unchanged, 0 failed" in second.stdout
    assert (second.exit_code, len(statuses(site))) == (0, 5)
    assert [file.name for file in (site / "reports").iterdir()] == ["warehouse-2026-03-04.html"]

    assert "0 published, 3 skipped" in backfill(site).stdout
    assert "1 published, 0 skipped" in backfill(site, "--time-limit", "7", last=0).stdout


def test_the_newest_report_gains_the_history_even_if_its_night_is_skipped(tmp_path):
    site = paper_site(tmp_path, nights=3)
    report = site / "reports" / "warehouse-2026-03-04.html"
    backfill(site, first=2)
    alone = report.read_text()
    assert str(report) in backfill(site).stdout
    assert report.read_text().count("<svg") > alone.count("<svg")


def test_nights_that_an_analyst_holds_back_are_not_solved_twice(monkeypatch, tmp_path):
    site = paper_site(tmp_path, nights=2)
    with analyst(site / "warehouse.duckdb") as holder:
        error = backfill(site).exception
    assert type(error) is CrossfillError
    assert "2 of 2 nights failed" in str(error)
    assert str(holder.pid) in str(error)
    monkeypatch.delattr("crossfill.tasks.solving.Planning")
    assert "2 published" in backfill(site).stdout
    assert query(site, "SELECT sum(operating_cost) FROM kpis") == [(2 * 1780,)]


@pytest.mark.parametrize(("first", "last", "words"), [(1, 0, "is after"), (5, 6, "no extracts")])
def test_a_range_without_nights_is_bad_usage(tmp_path, first, last, words):
    error = backfill(paper_site(tmp_path), first=first, last=last).exception
    assert isinstance(error, InputError)
    assert words in str(error)
    assert not (tmp_path / "warehouse.duckdb").exists()
