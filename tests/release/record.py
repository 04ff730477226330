"""Pins this version's surface and its warehouse format, where they are not pinned yet."""

import contextlib
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import duckdb

import crossfill
from crossfill.warehouse import WarehouseError, begin_run
from tests.release.depot import NIGHTS, publish, write_depot
from tests.release.surface import describe_surface

HERE = Path(__file__).parent
HOLD = "import sys, duckdb; db = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"


def write_history(site, warehouse):
    """Two nights, a rerun, a failure, an analyst's own work, and a plan that waits beside it."""
    for night in (NIGHTS[0], NIGHTS[1], NIGHTS[0]):
        publish(site, night, warehouse)
    with contextlib.suppress(crossfill.InputError), begin_run(warehouse, site.name, NIGHTS[1]):
        raise crossfill.InputError("The extract is empty.")
    with duckdb.connect(warehouse) as db:
        db.execute("CREATE TABLE notes AS SELECT DATE '2026-03-02' AS business_date, 'ice' AS note")
        db.execute("CREATE VIEW noted AS SELECT * FROM notes JOIN shipments USING (business_date)")
        (newest,) = db.execute("SELECT max(#1) FROM _crossfill.migrations").fetchone()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, warehouse], **pipes) as analyst:
        analyst.stdout.readline()
        with contextlib.suppress(WarehouseError):
            publish(site, NIGHTS[2], warehouse)
    return newest


def without_owner(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        if not (pins := HERE / "surfaces" / f"{crossfill.__version__}.txt").exists():
            pins.write_text("".join(f"{fact}\n" for fact in describe_surface(Path(scratch))))
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "kept")).mkdir()
        number = write_history(write_depot(Path(scratch)), folder / "warehouse.duckdb")
        if not (archive := HERE / "warehouses" / f"format-{number}.tar.xz").exists():
            with tarfile.open(archive, "w:xz") as packed:
                packed.add(folder, ".", filter=without_owner)


if __name__ == "__main__":
    main()
