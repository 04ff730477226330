import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from crossfill.warehouse import (
    WarehouseError,
    begin_run,
    catch_up,
    open_for_reading,
)
from crossfill.warehouse.storage import swap
from crossfill.warehouse.writing import publishing
from tests.plans import paper_result
from tests.warehouse.support import costs, kill_an_analyst_who_made_a_table, query, statuses

ROOT = Path(__file__).parents[2]
NIGHT = """SELECT operating_cost, (SELECT sum(quantity) FROM shipments),
    (SELECT sum(shortage_after) FROM positions), (SELECT sum(units) FROM shortage_reasons)
FROM kpis"""
OLD, NEW = [(1780, 40, 40, 40)], [(2170, 30, 50, 50)]


def test_a_kill_at_any_step_leaves_the_old_night_or_the_new(warehouse, tmp_path):
    (tmp_path / "original").mkdir()
    kill_an_analyst_who_made_a_table(shutil.copy(warehouse, tmp_path / "original" / warehouse.name))
    command = [sys.executable, "-m", "tests.warehouse.victim", tmp_path]
    steps = subprocess.check_output(command, cwd=ROOT, text=True, timeout=600).split()
    assert set(steps) == {"replace", "copy_database", "_load_plan", "flush", "discard"}
    stories = []
    for step in range(len(steps)):
        path = tmp_path / str(step) / warehouse.name
        at_once = query(path, NIGHT)
        catch_up(path)
        story = (at_once, query(path, NIGHT), statuses(path))
        stories += [story] * (story not in stories[-1:])
        assert query(path, "FROM notes") == [("mine",)]
        assert not list(path.parent.glob("*.work/draft*")) + list(path.parent.glob("*.work/runs/*"))
    assert stories == [
        (OLD, OLD, ["succeeded", "crashed"]),
        (OLD, NEW, ["succeeded", "succeeded"]),
        (NEW, NEW, ["succeeded", "succeeded"]),
    ]


def test_ctrl_c_during_the_swap_loses_neither_night(warehouse, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(swap, "_swap", interrupt)
        with begin_run(warehouse, "test", announce=False) as run:
            run.publish(paper_result(item1=10))
    assert query(warehouse, NIGHT) == OLD
    catch_up(warehouse)
    assert query(warehouse, NIGHT) == NEW


def press_ctrl_c_in_a_long_query(db, *_):
    db.execute("SET threads = 1")  # A query on another thread would be left to finish.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        db.execute("SELECT sum(hash(range)) FROM range(2_000_000_000)")
    finally:
        signal.signal(signal.SIGINT, usual)


def test_ctrl_c_inside_duckdb_is_still_an_interrupt(warehouse, monkeypatch):
    with pytest.raises(KeyboardInterrupt), open_for_reading(warehouse) as db:
        press_ctrl_c_in_a_long_query(db)
    run = begin_run(warehouse, "test", announce=False)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(publishing, "load", press_ctrl_c_in_a_long_query)
        run.publish(paper_result(item1=10))
    assert query(warehouse, NIGHT) == OLD
    catch_up(warehouse)
    assert query(warehouse, NIGHT) == NEW


@pytest.mark.parametrize("runs_out_in", ["plan", "copy", "checkpoint"])
def test_running_out_of_room_changes_nothing_and_a_retry_publishes(warehouse, runs_out_in):
    result, content = paper_result(item1=10), warehouse.read_bytes()
    room = {"plan": 100, "copy": len(content) // 2, "checkpoint": len(content)}[runs_out_in]
    run = begin_run(warehouse, "test", announce=False)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
    try:
        with pytest.raises(WarehouseError, match="the disk is full"):
            run.publish(result)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert warehouse.read_bytes() == content
    assert not list(warehouse.parent.glob("*.work/draft*"))
    run.publish(result)
    assert query(warehouse, NIGHT) == NEW


FILL_THE_DISK = """
import os, shutil, sys
from pathlib import Path
from crossfill.warehouse import WarehouseError, begin_run
from tests.plans import paper_result

disk, outside = Path(sys.argv[1]), Path(sys.argv[2])
path, ballast = shutil.copy(outside, disk / outside.name), disk / "ballast"
result, size = paper_result(item1=10), path.stat().st_size
for room in (0, 20_000, size // 2, size + 200_000):
    ballast.unlink(missing_ok=True)
    ballast.write_bytes(bytes(shutil.disk_usage(disk).free - room))
    try:
        with begin_run(path, "test") as run:
            run.publish(result)
    except WarehouseError as error:
        print(error)
    assert path.read_bytes() == outside.read_bytes()
ballast.unlink()
begin_run(path, "test")
shutil.copy(path, outside)
"""


def test_a_really_full_disk(warehouse, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = 'mount -t tmpfs -o size=32m tmpfs "$0" && exec "$@"'
    on_a_small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, disk]
    if not shutil.which("unshare") or subprocess.call([*on_a_small_disk, "true"]):
        pytest.skip("This machine does not let a test mount a disk of its own.")
    command = [*on_a_small_disk, sys.executable, "-c", FILL_THE_DISK, disk, warehouse]
    assert subprocess.check_output(command, cwd=ROOT, text=True).count("the disk is full") == 4
    assert costs(warehouse) == [2170]
    assert statuses(warehouse) == ["succeeded", "failed", "succeeded", "succeeded", "running"]
