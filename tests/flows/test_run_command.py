"""`crossfill run` as a process: two at once, Ctrl-C and SIGKILL."""

import os
import signal
import sqlite3
import sys
from contextlib import closing

import psutil
import pytest

from crossfill.cli import demo
from crossfill.demo import generate_site
from tests.alerts.listener import listening
from tests.flows.support import (
    STEPS,
    append,
    day,
    finished,
    own_home,
    paper_site,
    query,
    started,
    statuses,
    survivors,
)

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def hard_site(tmp_path_factory):
    """A night that cannot be proven soon, so that a run is still planning when it is ended."""
    folder = tmp_path_factory.mktemp("hard")
    return generate_site(folder, dcs=25, skus=400, time_limit_seconds=900)


def family_while_planning(process):
    assert any(line.startswith("Planning") for line in process.stderr)
    return psutil.Process(process.pid).children(recursive=True)


@pytest.mark.xdist_group("prefect")
def test_two_runs_at_once_with_no_server_both_land_and_leave_the_site_alone(
    served, listener, posts, tmp_path
):
    site, warehouse = paper_site(tmp_path / "site", nights=2), tmp_path / "out" / "w.duckdb"
    files, env = sorted(site.rglob("*")), own_home(os.environ, tmp_path / "prefect")
    env["CROSSFILL_WEBHOOK_URL"] = listener.url
    append(site / f"extracts/{day(1)}/orders.csv", "Ames,item1,1,,,\n")
    database = served.copy_database(tmp_path / "prefect")  # A new one takes Prefect 15 s.
    with (
        started("run", site, "--warehouse", warehouse, "--date", day(0), env=env) as one,
        started("run", site, "--warehouse", warehouse, env=env) as other,
    ):
        ends = [finished(one), finished(other)]
    for number, end in enumerate(ends):
        assert (end.status, "Warning" in end.err) == (0, False), end.err
        assert "operating cost 1,780.00" in end.out
        assert end.out.split()[-1] == str(tmp_path / "out" / "reports" / f"w-{day(number)}.html")
    assert query(warehouse, "SELECT count(*) FROM kpis") == [(2,)]
    assert len(list((tmp_path / "out" / "reports").iterdir())) == 2
    assert sorted(site.rglob("*")) == files
    assert [(post["status"], post["flow_run_url"]) for post in posts] == [("degraded", None)]
    with closing(sqlite3.connect(database)) as db:
        tasks = db.execute("SELECT name FROM task_run WHERE state_type = 'COMPLETED'").fetchall()
    expected = [*STEPS, "solve network", "report", "create artifacts"]
    assert sorted(name for (name,) in tasks) == sorted(2 * expected)


@pytest.mark.xdist_group("prefect")
def test_a_killed_run_leaves_no_process_and_the_next_one_tells(server, posts, hard_site, tmp_path):
    from crossfill.flows.nightly import nightly

    warehouse = tmp_path / "w.duckdb"
    with listening() as refusing:
        refusing.answers += [401] * 9
        env = own_home(os.environ, tmp_path) | {"PREFECT_API_URL": refusing.url}
        # Neither a server that refuses it nor a ruined Prefect database stops a run.
        (tmp_path / "prefect.db").write_text("ruined" * 100)
        with started("run", hard_site, "--warehouse", warehouse, env=env) as process:
            assert "does not answer (HTTP 401)" in process.stderr.readline()
            family = family_while_planning(process)
    assert len(family) >= 2
    assert not survivors(family)
    nightly(paper_site(tmp_path / "site"), warehouse=warehouse)
    assert statuses(warehouse) == ["crashed", "succeeded"]
    assert [(post["status"], post["site"]) for post in posts] == [("crashed", hard_site.name)]


@pytest.mark.xdist_group("prefect")
def test_ctrl_c_ends_the_run_as_cancelled_and_wakes_nobody(server, posts, hard_site, tmp_path):
    warehouse = tmp_path / "w.duckdb"
    with started("run", hard_site, "--warehouse", warehouse, env=server.env) as process:
        family = family_while_planning(process)
        process.send_signal(signal.SIGINT)
        assert finished(process).status == 1
    assert not survivors(family)
    assert (statuses(warehouse), posts) == (["cancelled"], [])


def test_a_mistyped_site_is_refused_before_anything_is_made(listener, posts, tmp_path):
    env = own_home(os.environ, tmp_path / "prefect") | {"CROSSFILL_WEBHOOK_URL": listener.url}
    with started("run", tmp_path / "iwoa", env=env) as process:
        end = finished(process)
    assert (end.status, end.out) == (2, "")
    assert "iwoa is not a folder" in end.err
    assert not (tmp_path / "iwoa").exists()
    assert [(post["status"], post["site"]) for post in posts] == [("failed", "iwoa")]


@pytest.mark.xdist_group("prefect")
def test_the_demo_shows_tours_in_two_regions(server, tmp_path):
    generate_site(tmp_path / "crossfill-demo", **demo.DESIGN | {"time_limit_seconds": 3})
    with started("demo", env=server.env, cwd=tmp_path) as process:
        end = finished(process)
    assert end.status == 0, end.err
    site = tmp_path / "crossfill-demo"
    assert query(site, "SELECT count(*) FROM region_kpis WHERE savings > 0") == [(2,)]
    assert query(site, "SELECT max(legs) FROM chains")[0][0] >= 2
    assert query(site, "SELECT max(len(stops)) FROM routes")[0][0] > 2
    [report] = (site / "reports").iterdir()
    assert str(report.relative_to(tmp_path)) in end.out
    assert f"{sys.executable} -m crossfill backfill crossfill-demo --from" in end.out
