import shutil

import duckdb
import pytest

from crossfill.warehouse import (
    WarehouseBusyError,
    begin_run,
    catch_up,
    known_nights,
    open_for_reading,
)
from crossfill.warehouse.writing import publishing
from tests.networks import MONDAY
from tests.plans import paper_result
from tests.warehouse.support import (
    analyst,
    change,
    costs,
    kill_an_analyst_who_made_a_table,
    publish,
    query,
    statuses,
)

pytestmark = pytest.mark.slow


def read_cost(path):
    with open_for_reading(path) as db:
        return db.execute("SELECT operating_cost FROM kpis").fetchone()[0]


def test_a_reader_keeps_its_snapshot_and_blocks_nothing(warehouse):
    with analyst(warehouse, read_only=True) as reader:
        publish(warehouse, paper_result(item1=10))
        assert read_cost(warehouse) == 2170
        assert reader.ask("SELECT operating_cost FROM kpis") == "[(1780.0,)]"


def test_a_reader_in_this_process_does_not_hide_the_new_plan(warehouse):
    with duckdb.connect(warehouse, read_only=True):
        publish(warehouse, paper_result(item1=10))
        assert read_cost(warehouse) == 2170


@pytest.mark.parametrize("later", ["retry", "catch_up", "next run"])
def test_a_writer_is_named_and_the_plan_is_published_later(warehouse, later):
    result = paper_result(item1=10)
    with analyst(warehouse, read_only=False) as writer:
        with (
            pytest.raises(WarehouseBusyError, match=rf"PID {writer.pid}\b.*2026-03-02 is safe"),
            begin_run(warehouse, "test") as run,
        ):
            run.publish(result)
        writer.ask("CREATE TABLE notes AS SELECT 'mine' AS note")
        assert read_cost(warehouse) == 1780
        assert known_nights(warehouse).is_waiting(MONDAY, {}, result.inputs.settings)
    if later == "retry":
        run.publish(result)
    elif later == "catch_up":
        assert catch_up(warehouse) == [MONDAY]
    else:
        begin_run(warehouse, "test").fail("Bad data.")
    assert costs(warehouse) == [2170]
    assert statuses(warehouse)[:2] == ["succeeded", "succeeded"]
    assert query(warehouse, "FROM notes") == [("mine",)]


def test_waiting_plans_land_in_order_and_a_damaged_one_holds_up_none(warehouse):
    with duckdb.connect(warehouse):
        for units in (5, 10, 15):
            with pytest.raises(WarehouseBusyError, match="this very process"):
                run = begin_run(warehouse, "test", announce=False)
                run.publish(paper_result(item1=units))
    next(warehouse.parent.glob(f"**/{run.run_id}/positions.parquet")).write_bytes(b"torn")
    catch_up(warehouse)
    assert statuses(warehouse) == ["succeeded", "succeeded", "succeeded", "failed"]
    assert costs(warehouse) == [2170]


@pytest.mark.parametrize("by_a_copy", [False, True])
def test_no_writer_gets_in_while_a_run_writes(warehouse, monkeypatch, capfd, by_a_copy):
    if by_a_copy:
        warehouse.with_name("second name").hardlink_to(warehouse)
    load = publishing.load

    def load_after_a_writer_tries(*arguments):
        with pytest.raises(AssertionError), analyst(warehouse, read_only=False):
            pass
        return load(*arguments)

    monkeypatch.setattr(publishing, "load", load_after_a_writer_tries)
    publish(warehouse, paper_result(item1=10))
    assert "Could not set lock" in capfd.readouterr().err


def test_analysts_tables_views_and_macros_survive(warehouse):
    change(
        warehouse,
        """CREATE TABLE notes AS SELECT 'mine' AS note; CREATE SCHEMA team;
        CREATE MACRO twice(x) AS 2 * x;
        CREATE VIEW team.doubled AS SELECT twice(operating_cost) FROM main.kpis""",
    )
    publish(warehouse, paper_result(item1=10))
    assert query(warehouse, "FROM notes, team.doubled") == [("mine", 4340)]


def test_what_a_killed_analyst_committed_survives_even_under_a_reader(warehouse):
    kill_an_analyst_who_made_a_table(warehouse)
    with analyst(warehouse, read_only=True):
        publish(warehouse, paper_result(item1=10))
    assert query(warehouse, "SELECT note, operating_cost FROM notes, kpis") == [("mine", 2170)]


@pytest.mark.parametrize("file_deleted", [False, True])
def test_another_files_log_is_set_aside(warehouse, tmp_path, caplog, file_deleted):
    other = tmp_path / "other.duckdb"
    change(other, "CREATE TABLE elsewhere (number INTEGER)")
    with analyst(other, read_only=False) as writer:
        writer.ask("INSERT INTO elsewhere VALUES (1)")
        shutil.copy(f"{other}.wal", f"{warehouse}.wal")
    with pytest.raises(duckdb.Error):
        costs(warehouse)
    assert read_cost(warehouse) == 1780
    if file_deleted:
        warehouse.unlink()
    publish(warehouse, paper_result(item1=10))
    assert costs(warehouse) == [2170]
    (kept,) = tmp_path.glob("warehouse.duckdb.work/stale-*.wal")
    assert str(kept) in caplog.text
