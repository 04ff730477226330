"""Kills each command that writes to a warehouse at random moments: `python -m benchmarks.soak`.

Writing is a sliver of a run, so most kills are aimed at it. Nothing is cleaned up between kills.
The target: 100 kills lose nothing, and leave no process behind.
"""

import argparse
import datetime
import os
import pickle
import random
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

import duckdb

from benchmarks.soak import victims
from benchmarks.soak.witness import Witness
from crossfill.demo import generate_site
from crossfill.intake import extract_dates, read_night
from crossfill.pipeline import plan_night
from crossfill.warehouse import begin_run, release
from crossfill.warehouse.storage.database import connect
from crossfill.warehouse.storage.migrate import migrate

KINDS = ("run", "release", "replace", "prune", "migration", "full disk")
POLL_SECONDS, AIMED_SHARE, SPARED_SHARE = 0.002, 0.75, 0.5
LONGER, SHORTER = 1.03, 0.8
"""Each kind is timed once. The span for its kills then grows after a hit, and else shrinks."""
LARGEST_DISK_BYTES, MOST_ROOM_BYTES = 1e9, 4_000_000
NOTES = "CREATE TABLE notes AS SELECT 'mine' AS note"


class Soak:
    """A site with two warehouses: one that lives on, and one that starts again in format 2."""

    def __init__(self, folder: Path, disk: Path, *, prefect: bool, seed: int) -> None:
        self.folder, self.disk, self.prefect = folder, disk, prefect
        self.site = generate_site(folder / "site", dcs=8, skus=200, nights=4, time_limit_seconds=2)
        self.dates, self.random = extract_dates(self.site), random.Random(seed)
        self.spans: dict[tuple[str, bool], float] = {}
        self.tally: Counter[str] = Counter()
        self.main = Witness(disk / "warehouse.duckdb")
        for date in self.dates:
            result = plan_night(read_night(self.site, date))
            victims.plan_file(folder, date).write_bytes(pickle.dumps(result))
            self.publish(date)
        write_format_2(self.main.path, folder / "format-2.duckdb")
        with duckdb.connect(self.main.path) as db:
            db.execute(NOTES)
        self.main.check()
        self.old = self.start_in_format_2()

    def publish(self, date: datetime.date) -> None:
        """Give a night a new draft, with its detail."""
        result = pickle.loads(victims.plan_file(self.folder, date).read_bytes())
        begin_run(self.main.path, "site", announce=False, replace=True).publish(result)

    def start_in_format_2(self) -> Witness:
        witness = Witness(
            shutil.copyfile(self.folder / "format-2.duckdb", self.disk / "old.duckdb")
        )
        witness.check()
        return witness

    def set_scene(self, kind: str, date: datetime.date) -> tuple[Witness, list[str]]:
        """See that the command has work to do, and return its arguments."""
        if kind in ("release", "prune", "replace"):
            self.publish(date)
            if kind == "replace":
                release(self.main.path, date)
            self.main.check()
        if kind == "release":
            return self.main, ["release", str(self.main.path), "--date", str(date)]
        if kind == "prune":
            return self.main, ["prune", str(self.main.path), "--before", str(day_after(date))]
        if kind == "migration" and self.old.is_migrated:
            self.tally += self.old.settle()
            self.old = self.start_in_format_2()
        witness = self.old if kind == "migration" else self.main
        where = ["--date", str(date), "--warehouse", str(witness.path)]
        return witness, ["run", str(self.site), *where, "--replace", "--accept-unusual"]

    def try_to_kill(self, kind: str) -> bool:
        """Start a command, kill it unless it ends first, and check the warehouse."""
        date, aimed = self.random.choice(self.dates), self.random.random() < AIMED_SHARE
        witness, arguments = self.set_scene(kind, date)
        work, ballast = Path(f"{witness.path}.work"), self.disk / "ballast"
        if kind == "full disk":
            room = shutil.disk_usage(self.disk).free - int(
                MOST_ROOM_BYTES ** self.random.uniform(0.6, 1)
            )
            with ballast.open("wb") as file:
                os.posix_fallocate(file.fileno(), 0, room)
        sign = {"migration": "draft.duckdb", "release": "journal", "prune": "journal"}
        pattern = sign.get(kind, "runs/*/plans.parquet")
        earlier, started = stamps(work, pattern), time.time()
        process = victims.start(arguments, self.folder, prefect=self.prefect)
        is_timed = (kind, aimed) not in self.spans
        while (aimed or is_timed) and process.is_alive() and stamps(work, pattern) <= earlier:
            time.sleep(POLL_SECONDS)
        if is_timed:
            writing = time.time()
            process.join()
            self.spans |= {
                (kind, True): time.time() - writing,
                (kind, False): time.time() - started,
            }
        elif kind == "full disk" and self.random.random() < SPARED_SHARE:
            process.join()
        else:
            process.join(self.random.uniform(0, self.spans[kind, aimed]))
        victims.kill(process)
        ballast.unlink(missing_ok=True)
        witness.check(day_after(date) if kind == "prune" else datetime.date.min)
        is_killed = process.exitcode == -signal.SIGKILL
        if is_killed:
            self.spans[kind, aimed] *= LONGER
        elif not is_timed and kind != "full disk":
            self.spans[kind, aimed] *= SHORTER
        self.tally[f"{kind}: {self.outcome(kind, process, work, started)}"] += 1
        return is_killed

    def outcome(self, kind: str, process: BaseProcess, work: Path, started: float) -> str:
        if process.exitcode == -signal.SIGKILL:
            for name, way in (("journal", "in place"), ("draft.duckdb", "a copy")):
                if any(moment >= started for _, moment in stamps(work, name)):
                    return f"killed while writing {way}"
            return "killed before or after writing"
        if process.exitcode == 0:
            return "finished first"
        log = (self.folder / "command.log").read_text()
        if kind != "full disk" or "the disk is full" not in log:
            sys.exit(f"A command failed:\n{log}")
        return "ran out of room first"


def day_after(date: datetime.date) -> datetime.date:
    return date + datetime.timedelta(days=1)


def stamps(folder: Path, pattern: str) -> set[tuple[Path, float]]:
    """The files that match, and when each was written."""
    with suppress(FileNotFoundError):
        return {(file, file.stat().st_mtime) for file in folder.glob(pattern)}
    return set()


def write_format_2(source: Path, path: Path) -> None:
    """The same nights as the first release stored them, and an analyst's table."""
    with connect(path, read_only=False) as db:
        migrate(db, 0, to=2)
        tables = db.execute("SELECT table_name FROM duckdb_tables()").fetchall()
        db.execute(f"ATTACH '{source}' AS new (READ_ONLY); {NOTES}")
        for table in {name for (name,) in tables} - {"migrations", "reasons"}:
            columns = ", ".join(db.table(f"_crossfill.{table}").columns)
            db.execute(
                f"INSERT INTO _crossfill.{table} SELECT {columns} FROM new._crossfill.{table}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--without-prefect", action="store_true", help="publish ready-made plans")
    parser.add_argument("--disk", type=Path, help="a file system of under 1 GB, which is filled")
    arguments = parser.parse_args()
    if arguments.disk and shutil.disk_usage(arguments.disk).total > LARGEST_DISK_BYTES:
        parser.error("--disk is filled up, so it must be a file system of its own, of under 1 GB")
    kinds = KINDS if arguments.disk else KINDS[:-1]
    with (
        tempfile.TemporaryDirectory(prefix="crossfill-") as folder,
        tempfile.TemporaryDirectory(prefix="crossfill-", dir=arguments.disk) as disk,
    ):
        prefect, kills = not arguments.without_prefect, 0
        soak = Soak(Path(folder), Path(disk), prefect=prefect, seed=arguments.seed)
        while kills < arguments.kills:
            kills += soak.try_to_kill(kinds[kills % len(kinds)])
            print(f"{kills} kills", file=sys.stderr)
        tally = soak.tally + soak.main.settle() + soak.old.settle()
    print(f"{kills} kills lost nothing, and left no process behind.")
    for name, count in sorted(tally.items()):
        print(f"{count:>5}  {name}")
    if not arguments.disk:
        print("A full disk was not tried: that takes --disk.")


if __name__ == "__main__":
    main()
