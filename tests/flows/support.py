"""Sites, commands and questions that the flows' tests share."""

import datetime
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import psutil

from crossfill.usage_reports import NO_USAGE_REPORTS
from crossfill.warehouse import open_for_reading
from tests.networks import MONDAY, night, paper_example, write_site

PATIENCE_SECONDS = 600
CROSSFILL = (sys.executable, "-m", "crossfill")
STEPS = [
    "ingest",
    "validate",
    "compare with history",
    "compute surplus and shortage",
    "split by region",
    "verify",
    "load",
]
IN_UTC = '[schedule]\ntimezone = "UTC"\nsettle_seconds = 0.1\n'


def day(number):
    return MONDAY + datetime.timedelta(days=number)


def run(site, **parameters):
    from crossfill.flows.nightly import nightly

    return nightly(site, **parameters, return_state=True)


def run_id(state):
    return state.state_details.flow_run_id


def paper_site(folder, nights=1, settings=""):
    write_site(folder, *(paper_example(date=day(number)) for number in range(nights)))
    return with_settings(folder, settings)


def two_regions(date=MONDAY, names="ABCD"):
    """One truck in each region: 20 + 5 and 30 + 8, so 63 in all."""
    a, b, c, d = names
    return night(
        dcs=[(a, None, "west"), (b, None, "west"), (c, None, "east"), (d, None, "east")],
        lanes=[(a, b, 1, 20), (c, d, 1, 30)],
        inventory=[(a, "x", 5), (b, "x", 0), (c, "x", 8), (d, "x", 0)],
        orders=[(b, "x", 5), (d, "x", 8)],
        date=date,
    )


def with_settings(site, text):
    return append(site / "crossfill.toml", f"\n{text}\n").parent


def append(file, text):
    with file.open("a") as opened:
        opened.write(text)
    return file


def query(warehouse, sql):
    file = warehouse / "warehouse.duckdb" if warehouse.is_dir() else warehouse
    if not file.exists():
        return []
    with open_for_reading(file) as db:
        return db.execute(sql).fetchall()


def statuses(warehouse):
    return [row[0] for row in query(warehouse, "SELECT status FROM runs ORDER BY started_at")]


def until(condition, seconds=PATIENCE_SECONDS):
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.1)
    return value


def survivors(processes, seconds=20):
    """Those that are still there after that long. They are killed."""

    def alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    with suppress(AssertionError):
        until(lambda: not any(map(alive, processes)), seconds)
    left = [process for process in processes if alive(process)]
    for process in left:
        process.kill()
    return left


@contextmanager
def started(*arguments, env, cwd=None):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [*CROSSFILL, *map(str, arguments)]
    with subprocess.Popen(command, env=env, cwd=cwd, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def finished(process):
    out, err = process.communicate(timeout=PATIENCE_SECONDS)
    assert "Traceback" not in err, err
    return SimpleNamespace(status=process.returncode, out=out, err=err)


@contextmanager
def analyst(warehouse):
    """Another process with a read-write connection."""
    script = "import duckdb, sys; db = duckdb.connect(sys.argv[1]); print(); sys.stdin.read()"
    command = [sys.executable, "-u", "-c", script, warehouse]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process


def own_home(environment, folder):
    """An environment that knows no Prefect server, no earlier run and no webhook."""
    kept = {k: v for k, v in environment.items() if not k.startswith(("PREFECT_", "CROSSFILL_"))}
    return kept | NO_USAGE_REPORTS | {"PREFECT_HOME": str(folder)}
