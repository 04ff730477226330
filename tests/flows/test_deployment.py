"""`serve`, `deploy` and prefect.yaml on a real server, with a real worker."""

import datetime
import json
import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner

from crossfill.cli import deploy
from crossfill.errors import CrossfillError, InputError
from crossfill.tasks.prefect_internals import reread_settings
from tests.alerts.listener import TOKEN, listening
from tests.flows.support import (
    STEPS,
    day,
    paper_site,
    query,
    statuses,
    survivors,
    two_regions,
    until,
    with_settings,
)
from tests.networks import write_site

pytestmark = [pytest.mark.xdist_group("prefect"), pytest.mark.slow]

MONDAY_EVENING_IN_CHICAGO = "2026-03-03T00:30:00Z"
SCHEDULE = '[schedule]\ntimezone = "America/Chicago"\nsettle_seconds = 0.2'


def trigger(server, site, due):
    deployment = server.ask("deployments/name/nightly/depot")
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": due}}
    body = {"parameters": {"site": str(site)}, "state": state}
    return server.ask(f"deployments/{deployment['id']}/create_flow_run", body)["id"]


def ended(server, run_id):
    until(lambda: server.ask(f"flow_runs/{run_id}")["end_time"])
    return server.ask(f"flow_runs/{run_id}")


def test_the_deployment_has_the_sites_schedule_and_runs_one_at_a_time(server):
    deployment = server.ask("deployments/name/nightly/depot")
    [schedule] = deployment["schedules"]
    assert schedule["active"]
    assert schedule["schedule"]["cron"] == "30 18 29 2 *"
    assert schedule["schedule"]["timezone"] == "America/Chicago"
    assert deployment["global_concurrency_limit"]["limit"] == 1
    assert server.ask(f"work_pools/{deployment['work_pool_name']}")["type"] == "process"
    assert deployment["parameters"]["site"].endswith("/depot")
    assert TOKEN not in json.dumps(deployment)


def test_deploy_registers_what_prefect_yaml_does_and_takes_its_place(server, tmp_path):
    def described():
        deployment = server.ask("deployments/name/nightly/north-south")
        keys = ("entrypoint", "parameters", "description", "job_variables", "work_pool_name")
        return {key: deployment[key] for key in keys} | {
            "limit": deployment["global_concurrency_limit"]["limit"],
            "schedules": [(each["slug"], each["schedule"]) for each in deployment["schedules"]],
            "accepts": sorted(deployment["parameter_openapi_schema"]["properties"]),
        }

    site = paper_site(tmp_path / "north&south", settings='[schedule]\ncron = "5 4 29 2 *"')
    warehouse = str(tmp_path / "w.duckdb")
    subprocess.run(
        [sys.executable, "-m", "prefect", "--no-prompt", "deploy", "--all"],
        cwd=Path(__file__).parents[2],
        env=server.env | {"CROSSFILL_SITE": str(site), "CROSSFILL_WAREHOUSE": warehouse},
        check=True,
    )
    from_yaml = described()
    end = CliRunner().invoke(deploy.command, [str(site), "--warehouse", warehouse])
    assert "Deployed nightly/north-south" in end.stdout
    assert described() == from_yaml

    namesake = paper_site(tmp_path / "b" / site.name, settings='[schedule]\ncron = "6 4 29 2 *"')
    end = CliRunner().invoke(deploy.command, [str(namesake), "--pool", "trucks"])
    assert f"planned {site} until now" in end.stderr
    now = described()
    assert (now["work_pool_name"], now["parameters"]["warehouse"]) == ("trucks", None)
    assert [schedule["cron"] for _, schedule in now["schedules"]] == ["6 4 29 2 *"]


def test_deploy_needs_a_server_that_answers(server, monkeypatch, tmp_path):
    def failure(url):
        monkeypatch.setitem(os.environ, "PREFECT_API_URL", url)
        reread_settings()
        return CliRunner().invoke(deploy.command, [str(site)]).exception

    site = paper_site(tmp_path)
    assert isinstance(failure(""), InputError)
    with listening() as refusing:
        refusing.answers += [401] * 9
        error = failure(f"http://ops:{TOKEN}@127.0.0.1:{refusing.server_port}/api")
    monkeypatch.undo()
    assert type(error) is CrossfillError
    assert "HTTP 401" in str(error) and TOKEN not in str(error)


def test_a_late_run_plans_the_night_it_was_due_on(server, posts, tmp_path):
    site = write_site(tmp_path / "Two Regions", two_regions(day(0)), two_regions(day(1)))
    run_id = trigger(server, with_settings(site, SCHEDULE), MONDAY_EVENING_IN_CHICAGO)
    run = ended(server, run_id)
    assert (run["name"], run["state_name"]) == ("Two Regions 2026-03-02", "Completed")
    assert query(site, "SELECT business_date, operating_cost FROM kpis") == [(day(0), 63)]
    tasks = server.ended_tasks(run_id, last="create artifacts")
    others = ["wait for extracts", "solve west", "solve east", "report", "create artifacts"]
    assert sorted(tasks) == sorted([*STEPS, *others])
    tables = {item["key"]: json.loads(item["data"]) for item in server.of_run("artifacts", run_id)}
    assert {"kpi": "operating_cost", "value": 63} in tables["two-regions-kpis"]
    assert [(row["dc_a"], row["trucks"]) for row in tables["two-regions-trucks"]] == [
        ("A", 1),
        ("C", 1),
    ]
    routes = [
        (set(row["stops"].split(" → ")), row["units"]) for row in tables["two-regions-routes"]
    ]
    assert routes == [({"A", "B"}, 5), ({"C", "D"}, 8)]
    assert tables["two-regions-rejected-rows"] == []
    assert posts == []


def test_a_run_that_is_killed_is_posted_and_marked_by_the_worker(server, posts, tmp_path):
    site = paper_site(tmp_path / "site", settings=SCHEDULE)
    run_id = trigger(server, site, datetime.datetime.now(datetime.UTC).isoformat())
    [(process_id,)] = until(lambda: query(site, "SELECT process_id FROM runs"))
    process = psutil.Process(process_id)
    assert process in server.process.children(recursive=True)
    assert survivors([process], 0)
    assert ended(server, run_id)["state_type"] == "CRASHED"
    until(lambda: statuses(site) == ["crashed"])
    [post] = posts
    assert (post["status"], post["site"]) == ("crashed", "site")
    assert TOKEN not in server.log.read_text()


def test_a_run_that_died_with_its_server_gives_up_its_slot_and_starts_again(server, tmp_path):
    from prefect.client.orchestration import get_client
    from prefect.states import Pending, Running

    from crossfill.flows.hosting.recovery import recover_runs

    site = paper_site(tmp_path / "site", settings=f"{SCHEDULE}\ndays_off = [2099-03-02]")
    run_id = trigger(server, site, "2099-03-03T00:30:00Z")
    with get_client(sync_client=True) as client:
        client.set_flow_run_state(run_id, Pending())
        client.set_flow_run_state(run_id, Running(), force=True)
        slots = server.ask("deployments/name/nightly/depot")["global_concurrency_limit"]
        assert slots["active_slots"] == 1
        assert recover_runs(client, "another pool") == []
        [line] = recover_runs(client, "crossfill")
    assert line.endswith("starts again.")
    assert ended(server, run_id)["state"]["message"] == "2099-03-02 is in schedule.days_off."
