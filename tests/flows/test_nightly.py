"""The nightly flow, called in this process on a real server."""

import errno
import json
import threading
from dataclasses import replace

import pytest
from click.testing import CliRunner

from crossfill import intake, pipeline, report
from crossfill.cli.run import command
from crossfill.errors import InputError, VerificationError
from crossfill.warehouse import WarehouseBusyError
from tests.alerts.listener import TOKEN
from tests.flows.support import (
    IN_UTC,
    analyst,
    append,
    day,
    paper_site,
    query,
    run,
    run_id,
    statuses,
    until,
)

pytestmark = [
    pytest.mark.xdist_group("prefect"),
    pytest.mark.slow,
    pytest.mark.usefixtures("server", "no_pauses"),
]


def test_a_day_off_does_nothing_and_tells_nobody(due, posts, tmp_path):
    site = paper_site(tmp_path, settings=IN_UTC + 'days_off = ["mon"]')
    assert run(site).name == "DayOff"
    assert not (site / "warehouse.duckdb").exists()
    assert posts == []


def test_missing_extracts_fail_the_night_though_yesterdays_are_there(due, posts, tmp_path):
    site = paper_site(tmp_path, settings=IN_UTC)
    (site / "extracts" / str(day(0))).rename(site / "extracts" / str(day(-1)))
    assert run(site).is_failed()
    assert query(site, "SELECT business_date, status FROM runs") == [(day(0), "failed")]
    assert query(site, "FROM kpis") == []
    [post] = posts
    assert "2026-03-02 had no orders and no inventory file" in post["text"]


def test_bad_data_is_not_retried_and_its_message_is_posted(server, posts, tmp_path):
    site = paper_site(tmp_path)
    append(site / "items.csv", "item1,dear,0.2,1,,,\n")
    state = run(site)
    with pytest.raises(InputError, match="line 4"):
        state.result()
    assert server.ended_tasks(run_id(state), last="validate")["validate"]["run_count"] == 1
    [post] = posts
    assert (post["status"], post["business_date"]) == ("failed", "2026-03-02")
    assert [tuple(post["problems"])] == query(site, "SELECT error FROM runs")
    assert str(run_id(state)) in post["flow_run_url"]

    def logged():
        text = json.dumps(server.of_run("logs", run_id(state)))
        return "Finished in state Failed('Flow run" in text.replace('\\"', "'") and text

    assert "Traceback" not in until(logged)
    assert TOKEN not in logged()
    assert TOKEN.encode() not in (site / "warehouse.duckdb").read_bytes()


def test_a_share_that_drops_out_and_a_file_that_grows_are_read_again(monkeypatch, tmp_path):
    site, ingest, tries = paper_site(tmp_path), intake.ingest, []

    def troubled(*arguments):
        tries.append(raw := ingest(*arguments))
        if len(tries) == 1:
            raise OSError(errno.ESTALE, "Stale file handle")
        if len(tries) == 2:
            append(site / "extracts/2026-03-02/orders.csv", "DC1,item1,7,,,\n")
        return raw

    monkeypatch.setattr(intake, "ingest", troubled)
    assert run(site).is_completed()
    assert len(tries) == 3
    assert query(site, "SELECT demand FROM positions WHERE dc = 'DC1' AND sku = 'item1'") == [(47,)]


def test_a_plan_that_fails_verification_is_never_published(monkeypatch, posts, tmp_path):
    def flattering(*arguments):
        result = assemble(*arguments)
        return replace(result, kpis=replace(result.kpis, operating_cost=1.0))

    assemble = pipeline.assemble
    monkeypatch.setattr(pipeline, "assemble", flattering)
    with pytest.raises(VerificationError):
        run(paper_site(tmp_path)).result()
    assert (statuses(tmp_path), query(tmp_path, "FROM kpis")) == (["failed"], [])
    assert [post["status"] for post in posts] == ["failed"]


def test_a_failed_report_leaves_the_plan_and_the_url_may_be_in_a_block(
    monkeypatch, listener, posts, tmp_path
):
    from prefect.blocks.system import Secret

    monkeypatch.delenv("CROSSFILL_WEBHOOK_URL")
    monkeypatch.setattr(report, "write_report", lambda *_: 1 / 0)
    Secret(value=listener.url).save("crossfill-webhook")
    try:
        assert run(paper_site(tmp_path)).name == "Degraded"
    finally:
        Secret.delete("crossfill-webhook")
    assert query(tmp_path, "SELECT operating_cost FROM kpis") == [(1780,)]
    assert "its report failed" in posts[0]["text"]


def test_a_plan_that_an_analyst_holds_back_is_published_without_solving_again(
    monkeypatch, posts, tmp_path
):
    site = paper_site(tmp_path, nights=2)
    run(site, date=day(0))
    with analyst(site / "warehouse.duckdb") as holder:
        with pytest.raises(WarehouseBusyError, match=str(holder.pid)):
            run(site).result()
        assert str(holder.pid) in posts[0]["text"]
    monkeypatch.delattr("crossfill.tasks.solving.Planning")
    again = CliRunner().invoke(command, [str(site)], catch_exceptions=False)
    assert "without solving again: trucks 2, savings 1,520.00" in again.stdout
    assert query(site, "SELECT business_date FROM kpis ORDER BY 1") == [(day(0),), (day(1),)]
    assert statuses(site) == ["succeeded", "succeeded"]


def test_a_scheduled_run_says_that_it_is_locked_out_and_goes_on_trying(early, posts, tmp_path):
    site = paper_site(tmp_path, settings=IN_UTC)
    with analyst(site / "warehouse.duckdb") as holder:
        told = threading.Thread(target=lambda: until(lambda: posts) and holder.kill(), daemon=True)
        told.start()
        assert run(site).name == "Completed"
    assert [post["status"] for post in posts] == ["waiting"]
    assert statuses(site) == ["succeeded"]


def test_a_run_of_the_newest_night_names_a_folder_that_it_passed_over(tmp_path):
    (paper_site(tmp_path) / "extracts" / "2026-3-9").mkdir()
    assert "not counting extracts/2026-3-9" in CliRunner().invoke(command, [str(tmp_path)]).stdout


def test_a_failure_is_posted_once_even_if_the_flow_never_began(monkeypatch, posts, tmp_path):
    append(paper_site(tmp_path) / "items.csv", "item1,dear,0.2,1,,,\n")
    assert isinstance(CliRunner().invoke(command, [str(tmp_path)]).exception, InputError)
    monkeypatch.setattr("crossfill.flows.nightly.nightly", lambda *_: 1 / 0)
    CliRunner().invoke(command, [str(tmp_path)])
    assert [post["status"] for post in posts] == ["failed", "failed"]
    assert "ZeroDivisionError" in posts[1]["text"]
