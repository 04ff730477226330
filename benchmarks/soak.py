"""Kills `crossfill run` at random moments, and checks what is left: `python -m benchmarks.soak`.

Publishing is a sliver of a run, so every other kill is aimed at it. Nothing is cleaned up between
kills. The target: 100 kills lose nothing, and leave no process behind.
"""

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import duckdb
import psutil

from crossfill.demo import generate_site
from crossfill.intake import extract_dates
from crossfill.warehouse.writing.outbox import read_attempts

GRACE_SECONDS, POLL_SECONDS = 5, 0.005
WITHOUT_PREFECT = """
import datetime, pathlib, sys
from crossfill.intake import read_night
from crossfill.pipeline import plan_night
from crossfill.warehouse import begin_run

site, date = pathlib.Path(sys.argv[1]), datetime.date.fromisoformat(sys.argv[3])
with begin_run(site / "warehouse.duckdb", site.name, date) as run:
    run.publish(plan_night(read_night(site, date)))
"""
PLANS = """
    SELECT run_id, any_value(operating_cost), sum(hash(from_dc, to_dc, sku, quantity))
    FROM runs LEFT JOIN run_shipments USING (run_id) WHERE status = 'succeeded' GROUP BY run_id
"""
PARTS_OF_A_NIGHT = {
    "units_shipped": ("quantity FROM shipments", "quantity FROM chains", "shipped FROM positions"),
    "shortage_after": ("units FROM shortage_reasons", "shortage_after FROM positions"),
    "operating_cost": ("operating_cost FROM dc_kpis",),
    "trucks": ("trucks FROM trucks",),
}


class Soak:
    """A site, and all that its warehouse has been seen to hold."""

    def __init__(self, folder: Path, *, prefect: bool, seed: int) -> None:
        self.site = generate_site(folder / "site", dcs=8, skus=200, nights=3, time_limit_seconds=2)
        self.path = self.site / "warehouse.duckdb"
        self.outbox = self.site / "warehouse.duckdb.work" / "runs"
        self.program = ["-m", "crossfill", "run"] if prefect else ["-c", WITHOUT_PREFECT]
        self.environment = os.environ | {"PREFECT_HOME": str(folder / "prefect")}
        self.random = random.Random(seed)
        self.plans: set[tuple] = set()
        self.runs: set[str] = set()
        self.waited: set[str] = set()

    def start(self) -> subprocess.Popen:
        """Run some night at a new handling cost, so that its plan differs from the stored one."""
        settings = self.site / "crossfill.toml"
        handling = f"handling_per_unit = {self.random.uniform(0.1, 3)}"
        settings.write_text(re.sub("handling_per_unit = .*", handling, settings.read_text()))
        date = self.random.choice(extract_dates(self.site))
        with (self.site.parent / "run.log").open("w") as log:
            command = [sys.executable, *self.program, str(self.site), "--date", str(date)]
            return subprocess.Popen(
                command, env=self.environment, stdout=log, stderr=log, start_new_session=True
            )

    def wait_for_publishing(self, process: subprocess.Popen) -> None:
        """Return when this run starts to write its plan, or ends."""
        earlier = set(self.outbox.glob("*"))
        while process.poll() is None:
            with suppress(FileNotFoundError):
                if {file.parent for file in self.outbox.glob("*/*.parquet")} - earlier:
                    return
            time.sleep(POLL_SECONDS)

    def run_to_its_end(self) -> tuple[float, float]:
        """The seconds that a whole run takes, and those that its publishing takes."""
        process, start = self.start(), time.time()
        self.wait_for_publishing(process)
        publishing = time.time()
        process.wait()
        self.check(process)
        return time.time() - start, self.path.stat().st_mtime - publishing

    def kill(self, within_seconds: float, *, aimed: bool) -> str:
        """Kill a run, check the warehouse, and say what became of the run."""
        runs, process = set(self.runs), self.start()
        if aimed:
            self.wait_for_publishing(process)
        with suppress(subprocess.TimeoutExpired):
            process.wait(self.random.uniform(0, within_seconds))
        descendants = []
        with suppress(psutil.NoSuchProcess):
            descendants = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        process.wait()
        self.check(process, *descendants)
        if process.returncode == 0:
            return "finished first"
        if not (mine := self.runs - runs):
            return "killed before it began"
        if mine & {run_id for run_id, *_ in self.plans}:
            return "killed with its plan published"
        return "killed with its plan waiting" if mine & self.waited else "killed with no plan"

    def check(self, process: subprocess.Popen, *descendants: psutil.Process) -> None:
        """Each night is whole, nothing seen earlier is lost, and the run's processes are gone."""
        check_all_end(process.pid, set(descendants))
        if process.returncode > 0:
            sys.exit(f"A run failed:\n{(self.site.parent / 'run.log').read_text()}")
        with duckdb.connect(self.path, read_only=True) as db:
            plans = set(db.execute(PLANS).fetchall())
            if self.plans - plans:
                sys.exit(f"Plans were lost or changed: {self.plans - plans}")
            for whole, parts in PARTS_OF_A_NIGHT.items():
                for part in parts:
                    torn = db.execute(
                        f"""SELECT business_date FROM (
                            SELECT business_date, -{whole} AS amount FROM kpis
                            UNION ALL SELECT business_date, {part}
                        ) GROUP BY business_date HAVING abs(sum(amount)) > 0.001"""
                    ).fetchall()
                    if torn:
                        sys.exit(f"On {torn}, {part} does not add up to {whole}.")
            self.plans = plans
            self.runs |= {run_id for (run_id,) in db.execute("SELECT run_id FROM runs").fetchall()}
        for attempt in read_attempts(self.path):
            self.runs.add(attempt.run_id)
            if attempt.status == "waiting":
                self.waited.add(attempt.run_id)

    def final_statuses(self) -> Counter[str]:
        """After a whole run, `runs` has every run that began, and each waiting plan is in."""
        with duckdb.connect(self.path, read_only=True) as db:
            statuses = dict(db.execute("SELECT run_id, status FROM runs").fetchall())
            notes = db.execute("FROM notes").fetchall()
        if statuses.keys() != self.runs or set(statuses.values()) - {"succeeded", "crashed"}:
            sys.exit(f"Of {len(self.runs)} runs, the file has {Counter(statuses.values())}.")
        if lost := {run_id for run_id in self.waited if statuses[run_id] != "succeeded"}:
            sys.exit(f"These plans were safe, but were never published: {lost}")
        if notes != [("mine",)]:
            sys.exit(f"The analyst's table now holds {notes}.")
        return Counter(statuses.values())


def check_all_end(session: int, descendants: set[psutil.Process]) -> None:
    """Wait for a run's known descendants, and for any that were born in its session since."""
    deadline = time.monotonic() + GRACE_SECONDS
    while True:
        left = []
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                started_by_run = process in descendants or os.getsid(process.pid) == session
                if started_by_run and process.status() != psutil.STATUS_ZOMBIE:
                    left.append((process, process.cmdline()))
        if not left:
            return
        if time.monotonic() > deadline:
            for process, _ in left:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            sys.exit(f"These outlived the run: {[command for _, command in left]}")
        time.sleep(0.1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--without-prefect", action="store_true", help="the same steps, sooner")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        soak = Soak(Path(folder), prefect=not arguments.without_prefect, seed=arguments.seed)
        soak.run_to_its_end()
        with duckdb.connect(soak.path) as db:
            db.execute("CREATE TABLE notes AS SELECT 'mine' AS note")
        whole, publishing = soak.run_to_its_end()
        outcomes: Counter[str] = Counter()
        while (kills := outcomes.total() - outcomes["finished first"]) < arguments.kills:
            aimed = kills % 2 == 1
            outcome = soak.kill(1.2 * publishing if aimed else whole, aimed=aimed)
            outcomes[outcome] += 1
            print(f"{kills + 1}: {outcome}", file=sys.stderr)
        soak.run_to_its_end()
        statuses = soak.final_statuses()
    print(f"{kills} kills lost nothing, and left no process behind.")
    for name, count in (*sorted(outcomes.items()), *sorted(statuses.items())):
        print(f"{count:>5}  {name}")


if __name__ == "__main__":
    main()
