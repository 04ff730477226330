import datetime
import itertools
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import nullcontext
from pathlib import Path

import duckdb
import pytest

from crossfill.warehouse import (
    WarehouseError,
    begin_run,
    catch_up,
    open_for_reading,
    release,
)
from crossfill.warehouse.storage import in_place
from crossfill.warehouse.writing import publishing
from crossfill.warehouse.writing.pruning import prune
from tests.plans import paper_result
from tests.warehouse.support import (
    NEW,
    NIGHT,
    OLD,
    change,
    costs,
    kill_an_analyst_who_made_a_table,
    query,
    statuses,
)

ROOT = Path(__file__).parents[2]


def after_each_kill(warehouse, action, steps):
    """Copies of the warehouse, in each of which `action` was killed one step later."""
    folder = warehouse.parent
    (folder / "original").mkdir()
    for file in folder.glob(f"{warehouse.name}*"):
        if file.is_file():
            shutil.copy(file, folder / "original")
    command = [sys.executable, "-m", "tests.warehouse.victim", folder, action]
    killed_at = subprocess.check_output(command, cwd=ROOT, text=True, timeout=600).split()
    assert set(killed_at) >= steps
    return [folder / str(step) / warehouse.name for step in range(len(killed_at))]


def in_turn(stories):
    return [story for story, _ in itertools.groupby(stories)]


@pytest.mark.slow
@pytest.mark.parametrize("way", ["in place", "by a copy"])
def test_a_kill_at_any_step_of_replacing_leaves_the_old_night_or_the_new(warehouse, way):
    release(warehouse)
    steps = {"_load_plan", "checkpoint", "discard"}
    if way == "in place":
        change(warehouse, "CREATE TABLE notes AS SELECT 'mine' AS note")
        steps |= {"keep_blocks"}
    else:
        kill_an_analyst_who_made_a_table(warehouse)
        steps |= {"replace", "copy_database", "flush"}
    stories = []
    for path in after_each_kill(warehouse, "replace", steps):
        at_once = query(path, NIGHT)
        catch_up(path)
        stories.append((at_once, query(path, NIGHT), statuses(path)))
        assert query(path, "SELECT note, count(released_at) FROM notes, runs GROUP BY ALL") == [
            ("mine", 1)
        ]
        assert {left.name for left in path.parent.glob("*.work/**/*")} <= {"lock", "runs"}
    assert in_turn(stories) == [
        (OLD, OLD, ["succeeded", "crashed"]),
        (OLD, NEW, ["succeeded", "succeeded"]),
        (NEW, NEW, ["succeeded", "succeeded"]),
    ]


@pytest.mark.slow
def test_a_kill_at_any_step_of_a_release_leaves_the_plan_a_draft_or_released(warehouse):
    copies = after_each_kill(warehouse, "release", {"keep_blocks", "checkpoint"})
    stories = [(query(path, NIGHT), release(path).is_new) for path in copies]
    assert in_turn(stories) == [(OLD, True), (OLD, False)]


@pytest.mark.slow
def test_a_kill_at_any_step_of_pruning_loses_no_figure(warehouse):
    kpis, stories = query(warehouse, "FROM dc_kpis ORDER BY dc"), []
    for path in after_each_kill(warehouse, "prune", {"keep_blocks", "checkpoint", "replace"}):
        stories.append(query(path, "SELECT is_pruned, (SELECT count(*) FROM positions) FROM kpis"))
        assert prune(path, datetime.date.max).bytes_after < warehouse.stat().st_size
        assert query(path, "FROM dc_kpis ORDER BY dc") == kpis
    assert in_turn(stories) == [[(False, 6)], [(True, 0)]]


def test_ctrl_c_just_before_the_checkpoint_loses_neither_night(warehouse, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(in_place, "checkpoint", interrupt)
        with begin_run(warehouse, "test", announce=False) as run:
            run.publish(paper_result(item1=10))
    assert query(warehouse, NIGHT) in (OLD, NEW)
    catch_up(warehouse)
    assert (query(warehouse, NIGHT), statuses(warehouse)) == (NEW, ["succeeded"] * 2)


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


@pytest.mark.slow
@pytest.mark.parametrize("runs_out_in", ["plan", "copy", "draft", "place"])
def test_running_out_of_room_changes_nothing_and_a_retry_publishes(warehouse, runs_out_in):
    result, size = paper_result(item1=10), warehouse.stat().st_size
    room = {"plan": 100, "copy": size // 2, "draft": size, "place": size}[runs_out_in]
    run = begin_run(warehouse, "test", announce=False)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
    reader = nullcontext() if runs_out_in == "place" else duckdb.connect(warehouse, read_only=True)
    try:
        with reader, pytest.raises(WarehouseError, match="the disk is full"):
            run.publish(result)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert query(warehouse, NIGHT) == OLD
    assert {left.name for left in warehouse.parent.glob("*.work/*")} <= {"lock", "runs"}
    assert not list(warehouse.parent.glob("*.wal"))
    run.publish(result)
    assert query(warehouse, NIGHT) == NEW


FILL_THE_DISK = """
import os, shutil, sys
from pathlib import Path
from crossfill.warehouse import WarehouseError, begin_run
from tests.plans import paper_result
from tests.warehouse.support import costs

disk, outside = Path(sys.argv[1]), Path(sys.argv[2])
path, ballast = shutil.copy(outside, disk / outside.name), disk / "ballast"
result, size = paper_result(item1=10), path.stat().st_size
for room in (0, 20_000, size // 4, size // 2):
    ballast.unlink(missing_ok=True)
    ballast.write_bytes(bytes(shutil.disk_usage(disk).free - room))
    try:
        with begin_run(path, "test", announce=False) as run:
            run.publish(result)
    except WarehouseError as error:
        print(error)
    assert (costs(path), path.stat().st_size) == ([1780], size)
ballast.unlink()
begin_run(path, "test")
shutil.copy(path, outside)
"""


@pytest.mark.slow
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
