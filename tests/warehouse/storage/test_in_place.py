import shutil
import subprocess
import sys
import threading
import time

import duckdb
import pytest

from crossfill.warehouse import WarehouseError, begin_run, catch_up, reading
from crossfill.warehouse.storage import in_place, journal, swap
from crossfill.warehouse.writing import publishing
from tests.plans import paper_result
from tests.warehouse.support import (
    NEW,
    NIGHT,
    OLD,
    kill_an_analyst_who_made_a_table,
    publish,
    query,
    read,
)

pytestmark = pytest.mark.slow
READER = """
import sys
from crossfill.warehouse import open_for_reading, reading
del reading.copy_database
print(flush=True)
sys.stdin.readline()
with open_for_reading(sys.argv[1]) as db:
    print(db.execute("SELECT operating_cost FROM kpis").fetchall())
"""


@pytest.fixture
def no_copies(monkeypatch):
    for module in (swap, reading):
        monkeypatch.delattr(module, "copy_database")


def test_a_run_copies_nothing_and_leaves_the_night_in_the_one_file(warehouse, no_copies):
    inode = warehouse.stat().st_ino
    with begin_run(warehouse, "test") as run:
        run.publish(paper_result(item1=10))
    assert warehouse.stat().st_ino == inode
    assert query(shutil.copy(warehouse, warehouse.with_name("alone.duckdb")), NIGHT) == NEW


def test_a_hard_link_keeps_the_old_version(warehouse):
    (link := warehouse.with_name("link.duckdb")).hardlink_to(warehouse)
    publish(warehouse, paper_result(item1=10))
    assert (query(link, NIGHT), query(warehouse, NIGHT)) == (OLD, NEW)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux tells of a handle with no lock.")
def test_a_backup_that_is_under_way_gets_the_old_version_whole(warehouse):
    content = warehouse.read_bytes()
    with warehouse.open("rb") as file:
        backup = subprocess.Popen(["cat"], stdin=file, stdout=subprocess.PIPE)
    with backup:  # It waits with a full pipe.
        publish(warehouse, paper_result(item1=10))
        assert backup.stdout.read() == content
    assert query(warehouse, NIGHT) == NEW


def test_other_processes_and_threads_wait_to_read(warehouse, monkeypatch, no_copies):
    load, seen = publishing.load, []
    thread = threading.Thread(target=lambda: seen.extend(read(warehouse, NIGHT)))

    def load_while_they_try(*arguments):
        print(file=reader.stdin, flush=True)
        thread.start()
        time.sleep(0.3)
        return load(*arguments)

    monkeypatch.setattr(publishing, "load", load_while_they_try)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", READER, warehouse], **pipes) as reader:
        reader.stdout.readline()
        publish(warehouse, paper_result(item1=10))
        assert reader.stdout.read() == "[(2170.0,)]\n"
    thread.join()
    assert seen == NEW


@pytest.fixture
def cut_off(warehouse, monkeypatch):
    """As a power cut leaves it: with all of a new night written, but for the header."""

    def checkpoint(db):
        db.execute("SET debug_checkpoint_abort = 'after_free_list_write'; CHECKPOINT warehouse")

    with monkeypatch.context() as patch, pytest.raises(WarehouseError, match="aborted"):
        patch.setattr(in_place, "checkpoint", checkpoint)
        patch.setattr(in_place, "recover", lambda _: None)
        publish(warehouse, paper_result(item1=10))
    return warehouse


def test_any_client_reads_the_old_night_after_a_cut_and_the_next_run_copies_nothing(
    cut_off, no_copies
):
    assert query(cut_off, NIGHT) == OLD
    catch_up(cut_off)
    assert query(cut_off, NIGHT) == NEW


def test_a_block_that_was_half_written_is_put_back(cut_off):
    blocks = journal.overwritten_blocks(cut_off)
    journal.put_back({place: old[:4096] for place, old in blocks.items()}, cut_off)
    with pytest.raises(duckdb.Error, match="checksum"):
        query(cut_off, NIGHT)
    assert read(cut_off, NIGHT) == OLD
    with begin_run(cut_off, "test"):
        assert query(cut_off, NIGHT) == NEW


def test_the_journal_is_not_applied_to_another_file_with_the_same_headers(cut_off, tmp_path):
    publish(other := tmp_path / "other.duckdb", paper_result())
    assert journal.overwritten_blocks(cut_off)
    cut_off.write_bytes(
        cut_off.read_bytes()[: journal.HEADERS_BYTES] + other.read_bytes()[journal.HEADERS_BYTES :]
    )
    assert journal.overwritten_blocks(cut_off) == {}


def test_what_an_analyst_committed_after_a_cut_survives(cut_off):
    kill_an_analyst_who_made_a_table(cut_off)
    catch_up(cut_off)
    assert (query(cut_off, NIGHT), query(cut_off, "FROM notes")) == (NEW, [("mine",)])
