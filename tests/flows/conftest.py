"""One real server and worker, started by `crossfill serve`, and one real Dask cluster."""

import datetime
import os
import signal
import sqlite3
import subprocess
import uuid
from contextlib import closing
from pathlib import Path

import httpx
import psutil
import pytest

from crossfill.tasks import prefect_internals
from crossfill.usage_reports import NO_USAGE_REPORTS
from tests.alerts.listener import listening
from tests.alerts.mocks import free_port
from tests.flows.support import (
    CROSSFILL,
    PATIENCE_SECONDS,
    day,
    own_home,
    paper_site,
    survivors,
    until,
)

os.environ.update(NO_USAGE_REPORTS)

SCHEDULE = """\
[schedule]
cron = "30 18 29 2 *"
timezone = "America/Chicago"
"""


class Server:
    def __init__(self, port, env, process, log):
        self.url, self.process, self.log = f"http://127.0.0.1:{port}/api", process, log
        self.env = env | {"PREFECT_API_URL": self.url}

    def ask(self, path, body=None):
        def answered():
            """As Prefect's client does, ask again while the server's database is locked."""
            answer = httpx.request(method, url, json=body, timeout=seconds, trust_env=False)
            return answer.status_code != 503 and answer

        method, seconds = "GET" if body is None else "POST", PATIENCE_SECONDS
        url = f"{self.url}/{path}"
        return until(answered).raise_for_status().json()

    def of_run(self, kind, run_id):
        """A flow run's `task_runs`, `artifacts` or `logs`."""
        if kind == "logs":
            return self.ask("logs/filter", {"logs": {"flow_run_id": {"any_": [str(run_id)]}}})
        return self.ask(f"{kind}/filter", {"flow_runs": {"id": {"any_": [str(run_id)]}}})

    def copy_database(self, home):
        """Prefect's database, without its task runs, in another PREFECT_HOME."""
        home.mkdir()
        with (
            closing(sqlite3.connect(Path(self.env["PREFECT_HOME"], "prefect.db"))) as source,
            closing(sqlite3.connect(home / "prefect.db", isolation_level=None)) as copy,
        ):
            source.backup(copy)
            copy.execute("DELETE FROM task_run")
        return home / "prefect.db"

    def ended_tasks(self, run_id, last):
        """The run's tasks by name, once the server has recorded the end of `last`."""

        def tasks():
            named = {task["name"]: task for task in self.of_run("task_runs", run_id)}
            return last in named and all(task["end_time"] for task in named.values()) and named

        return until(tasks)


@pytest.fixture(scope="session")
def listener():
    with listening() as server:
        yield server


@pytest.fixture
def posts(listener):
    listener.posts.clear()
    return listener.posts


@pytest.fixture(scope="session")
def served(tmp_path_factory, listener):
    folder = tmp_path_factory.mktemp("served")
    site = paper_site(folder / "depot", settings=SCHEDULE)
    env = own_home(os.environ, folder / "prefect") | {
        "CROSSFILL_WEBHOOK_URL": listener.url,
        "PREFECT_WORKER_QUERY_SECONDS": "1",
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
        "PREFECT_UI_ENABLED": "false",
    }
    port = free_port()
    command = [*CROSSFILL, "serve", site.name, "--port", str(port)]
    log = folder / "serve.log"
    with log.open("w") as output:
        process = psutil.Popen(
            command, cwd=folder, env=env, stdout=output, stderr=subprocess.STDOUT
        )
    try:
        until(lambda: process.poll() is not None or "Serving depot" in log.read_text())
        assert process.poll() is None, log.read_text()
        yield Server(port, env, process, log)
        family = process.children(recursive=True)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE_SECONDS) == 0
        assert not survivors(family)
        assert log.read_text().endswith("Stopped the worker and the server.\n")
    finally:
        survivors([process], 0)


@pytest.fixture
def server(served):
    """The server, which flows that are called in this process use too."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("PREFECT_HOME", "PREFECT_API_URL", "CROSSFILL_WEBHOOK_URL"):
            patch.setenv(name, served.env[name])
        prefect_internals.reread_settings()
        prefect_internals.set_up_logging()  # Or it would hold on to the first CliRunner's stream.
        yield served
        prefect_internals.send_queued_records(60)
    prefect_internals.reread_settings()


@pytest.fixture
def no_pauses(monkeypatch):
    """Retries follow at once."""
    from crossfill.tasks import night, publishing

    for task in (night.ingest, publishing.load, publishing.load_waiting_plans):
        monkeypatch.setattr(task, "retry_delay_seconds", 0)


@pytest.fixture
def due(monkeypatch):
    """Makes runs count as scheduled on the paper's night, whose deadline is long past."""
    from crossfill.flows.attempt import request

    def as_scheduled(flow_run, *arguments, **parameters):
        when = datetime.datetime.combine(day(0), datetime.time(23), datetime.UTC)
        changes = {"deployment_id": uuid.uuid4(), "expected_start_time": when}
        return read(flow_run.model_copy(update=changes), *arguments, **parameters)

    read = request.read_request
    monkeypatch.setattr(request, "read_request", as_scheduled)


@pytest.fixture
def early(due, monkeypatch):
    """The same, with the deadline still far off."""
    monkeypatch.setattr("crossfill.flows.attempt.business_date.deadline", lambda *_: 1e12)
    monkeypatch.setattr("crossfill.flows.attempt.recording.SECONDS_BETWEEN_TRIES", 0.1)


@pytest.fixture(scope="session")
def cluster():
    """Two worker processes. One that is killed comes back."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        cluster.address = cluster.scheduler_address
        yield cluster
