import json

import pytest

from tests.networks import write_site
from tests.study.histories import contents, crossfill, history, one_dc

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.slow]

RANGE = ("2026-03-02", "2026-03-05")


def site_on(address, folder):
    """Four nights on each of which a truck saves 300 for 26."""
    pair = {"lanes": [("A", "B", 4, 20)], "inventory": [("A", "x", 10), ("B", "x", 10)]}
    site = write_site(folder, *history([[("A", "x", 16)]] * 4, **pair))
    with (site / "crossfill.toml").open("a") as settings:
        settings.write(f'\n[dask]\naddress = "{address}"\n')
    return site


def test_simulate_plans_its_nights_on_the_cluster(server, cluster, tmp_path):
    from crossfill.flows.study import simulate

    def nights_planned():
        groups = cluster.scheduler.task_prefixes
        return groups["plan_outcome"].state_counts["memory"] if "plan_outcome" in groups else 0

    site = site_on(cluster.address, tmp_path / "site")
    before, planned_before = contents(site), nights_planned()
    state = simulate(site, *RANGE, html=tmp_path / "page.html", return_state=True)
    run = server.ask(f"flow_runs/{state.state_details.flow_run_id}")
    assert run["name"] == "site 2026-03-02 to 2026-03-05"
    document = state.result()
    assert document["with_cross_filling"]["operating_cost"] == 4 * 26
    assert document["without_cross_filling"]["operating_cost"] == 4 * 300
    assert document["warnings"] == []
    assert nights_planned() == planned_before + 4
    assert "<svg" in (tmp_path / "page.html").read_text()
    assert contents(site) == before
    assert "replay nights" in server.ended_tasks(state.state_details.flow_run_id, "write page")


def test_tune_writes_levels(server, few_rehearsals, tmp_path):
    from crossfill.flows.study import tune

    site = write_site(tmp_path / "site", *one_dc([4, 6, 5, 3, 5, 5], level=9))
    document = tune(site, *RANGE, tmp_path / "levels.csv", max_stock_value=500)
    assert (tmp_path / "levels.csv").read_text() == "dc,sku,order_up_to\nA,x,5\n"
    assert document["test"]["tested_on"]["nights"] == 2


def test_the_command_plans_here_once_the_cluster_fails(cluster, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("crossfill.tasks.cluster.__version__", "0.0.0")
    site = site_on(cluster.address, tmp_path)
    run = crossfill(capsys, "simulate", site, "--from", RANGE[0], "--to", RANGE[1], "--json")
    document = json.loads(run.out)
    assert document["with_cross_filling"]["operating_cost"] == 4 * 26
    assert "not 0.0.0" in document["warnings"][0]
