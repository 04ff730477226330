"""Nights on a real Dask cluster of two worker processes."""

import os
import signal
import socket

import pytest
from distributed import Client, WorkerPlugin

from crossfill.pipeline import plan_night
from tests.flows.support import day, query, statuses, two_regions, with_settings
from tests.networks import write_site

pytestmark = [
    pytest.mark.xdist_group("prefect"),
    pytest.mark.slow,
    pytest.mark.usefixtures("server"),
]


def site_on(address, folder, nights=1):
    write_site(folder, *(two_regions(day(number)) for number in range(nights)))
    return with_settings(folder, f'[dask]\naddress = "{address}"')


@pytest.fixture
def nowhere_else(monkeypatch):
    """Planning in this process is an error."""
    monkeypatch.delattr("crossfill.tasks.solving.Planning")
    monkeypatch.delattr("crossfill.tasks.cluster_planning.Planning")


def test_a_worker_that_is_killed_costs_only_a_retry(cluster, nowhere_else, posts, tmp_path):
    from crossfill.flows.nightly import nightly

    death = tmp_path / "death"

    class FirstToWorkDies(WorkerPlugin):
        def transition(self, key, start, finish, **details):
            if finish == "executing":
                try:
                    death.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    site = site_on(cluster.address, tmp_path / "site")
    with Client(cluster.address, set_as_default=False) as client:
        client.register_plugin(FirstToWorkDies())
    assert nightly(site, return_state=True).name == "Completed"
    assert death.exists()
    local = plan_night(two_regions()).kpis.operating_cost
    assert query(site, "SELECT operating_cost FROM kpis") == [(local,)]
    assert posts == []


def test_a_backfills_nights_are_solved_there_and_written_here(cluster, nowhere_else, tmp_path):
    from crossfill.flows.backfill import backfill

    site = site_on(cluster.address, tmp_path, nights=3)
    backfill(site, day(0), day(2))
    assert query(site, "SELECT operating_cost, process_id FROM runs") == [(63, os.getpid())] * 3
    trucks = """SELECT list_sort(stops), from_dc, quantity, count(*)
        FROM routes JOIN loads USING (business_date, truck) GROUP BY ALL ORDER BY ALL"""
    assert query(site, trucks) == [(["A", "B"], "A", 5, 3), (["C", "D"], "C", 8, 3)]


def test_workers_of_another_version_leave_the_night_to_this_machine(
    cluster, monkeypatch, posts, tmp_path
):
    from crossfill.flows.nightly import nightly

    monkeypatch.setattr("crossfill.tasks.cluster.__version__", "99")
    assert nightly(site_on(cluster.address, tmp_path), return_state=True).name == "Degraded"
    assert query(tmp_path, "SELECT operating_cost FROM kpis") == [(63,)]
    [problem] = posts[0]["problems"]
    assert "a worker has Crossfill" in problem


def test_a_cluster_that_is_down_does_not_cost_the_night(monkeypatch, posts, tmp_path):
    from crossfill.flows.nightly import nightly

    monkeypatch.setattr("crossfill.tasks.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nightly(site_on(f"tcp://127.0.0.1:{closed.getsockname()[1]}", tmp_path))
    assert statuses(tmp_path) == ["succeeded"]
    assert "The Dask cluster failed" in posts[0]["text"]
    assert "The Dask cluster failed" in query(tmp_path, "SELECT warnings[1] FROM kpis")[0][0]
