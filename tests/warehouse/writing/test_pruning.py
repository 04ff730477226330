import datetime
import shutil

import duckdb
import pytest
from click.testing import CliRunner

from crossfill.cli.prune import command
from crossfill.errors import InputError
from crossfill.warehouse import WarehouseBusyError, WarehouseError, begin_run, known_nights, release
from crossfill.warehouse.writing import pruning
from crossfill.warehouse.writing.inserting import EXPLANATION_TABLES, TABLES_SINCE_FORMAT
from tests.networks import MONDAY
from tests.plans import paper_result
from tests.warehouse.support import analyst, change, publish_together, query

pytestmark = pytest.mark.slow
TUESDAY, WEDNESDAY = (MONDAY + datetime.timedelta(days=days) for days in (1, 2))
KEPT = {"kpis", "dc_kpis", "region_kpis", "runs", "run_parts", "unusual", "overrides"}
ANALYSTS_WORK = """
    CREATE SCHEMA team; CREATE TYPE mood AS ENUM ('good', 'bad'); CREATE SEQUENCE ids;
    CREATE TABLE team.topics (id INTEGER PRIMARY KEY DEFAULT nextval('ids'), felt mood);
    CREATE TABLE team.notes (topic INTEGER REFERENCES team.topics (id), twice AS (2 * topic));
    INSERT INTO team.topics (felt) VALUES ('bad'); INSERT INTO team.notes VALUES (1);
    CREATE INDEX by_topic ON team.notes (topic); COMMENT ON TABLE team.notes IS 'Ours.';
    CREATE MACRO thrice(x) AS 3 * x;
    CREATE VIEW team.tripled AS SELECT thrice(sum(savings)) FROM warehouse.main.kpis;
    CREATE TABLE gone (n INTEGER); CREATE VIEW team.broken AS FROM gone; DROP TABLE gone;
"""


@pytest.fixture(scope="module")
def three_nights(tmp_path_factory):
    """Monday's plan was released, and then replaced. Wednesday's was rerun."""
    path = tmp_path_factory.mktemp("nights") / "warehouse.duckdb"
    publish_together(
        path, *(paper_result(date=date) for date in (MONDAY, TUESDAY, *[WEDNESDAY] * 2))
    )
    release(path, MONDAY)
    begin_run(path, "test", announce=False, replace=True).publish(paper_result(item1=10))
    return path


@pytest.fixture
def warehouse(three_nights, tmp_path):
    return shutil.copy(three_nights, tmp_path / "warehouse.duckdb")


def prune(path, before, *flags):
    arguments = [str(path), "--before", str(before), *flags]
    return CliRunner().invoke(command, arguments, catch_exceptions=False).output


def every_view(path):
    views = query(
        path, "SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal"
    )
    with duckdb.connect(path, read_only=True) as db:
        return {
            view: db.execute(
                f"SELECT COLUMNS(lambda name: name <> 'is_pruned') FROM {view} ORDER BY ALL"
            ).fetchall()
            for (view,) in views
        }


def test_old_detail_goes_and_all_else_stays_as_it_was(warehouse):
    change(warehouse, ANALYSTS_WORK)
    comments = """SELECT table_name, column_name, comment FROM duckdb_columns()
    WHERE comment <> '' ORDER BY ALL"""
    before, size, meanings = (
        every_view(warehouse),
        warehouse.stat().st_size,
        query(warehouse, comments),
    )
    said = prune(warehouse, WEDNESDAY)
    assert "Dropped the detail of 2 nights (2026-03-02 to 2026-03-03) and 1 replaced plan." in said
    assert every_view(warehouse) == {
        view: [row for row in rows if view in KEPT or row[0] == WEDNESDAY]
        for view, rows in before.items()
    }
    assert query(warehouse, "SELECT business_date FROM kpis WHERE NOT is_pruned") == [(WEDNESDAY,)]
    assert warehouse.stat().st_size < 0.7 * size
    assert query(warehouse, comments) == meanings
    assert query(
        warehouse, "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal"
    ) == [("v1.0.0+",)]
    change(warehouse, "INSERT INTO team.topics (felt) VALUES ('good')")
    assert query(warehouse, "FROM team.topics, team.notes, team.tripled ORDER BY id") == [
        (number, felt, 1, 2, 3 * (1130 + 2 * 1520)) for number, felt in ((1, "bad"), (2, "good"))
    ]


def test_each_table_of_a_plan_is_pruned_or_kept_by_choice():
    tables = {
        name for names in (*TABLES_SINCE_FORMAT.values(), EXPLANATION_TABLES) for name in names
    }
    assert tables - {*pruning.DETAIL, *pruning.SUMMARIES} == {"plans", "warnings", "parts"}


def test_a_dry_run_and_a_second_prune_write_nothing(warehouse):
    content = warehouse.read_bytes()
    assert prune(warehouse, TUESDAY, "--dry-run").startswith("Would drop the detail of 1 night (")
    assert warehouse.read_bytes() == content
    prune(warehouse, TUESDAY)
    content = warehouse.read_bytes()
    assert prune(warehouse, TUESDAY) == "There is no detail to drop before 2026-03-03.\n"
    assert warehouse.read_bytes() == content


def test_a_pruned_night_is_not_backfilled_or_released_but_can_be_run_again(warehouse):
    prune(warehouse, WEDNESDAY)
    assert known_nights(warehouse).is_published(TUESDAY, {}, paper_result().inputs.settings)
    with pytest.raises(InputError, match="was pruned"):
        release(warehouse, TUESDAY)
    publish_together(warehouse, paper_result())
    monday = f"WHERE business_date = '{MONDAY}'"
    assert query(warehouse, f"SELECT is_pruned, replaced_run_id FROM kpis {monday}") == [
        (False, None)
    ]
    assert query(warehouse, f"SELECT sum(quantity) FROM loads {monday}") == [(40,)]
    assert query(warehouse, "FROM load_changes") == []


def test_a_writer_stops_it_and_a_reader_keeps_its_version(warehouse):
    with analyst(warehouse, read_only=False), pytest.raises(WarehouseBusyError, match="PID"):
        prune(warehouse, WEDNESDAY)
    with analyst(warehouse, read_only=True) as reader:
        prune(warehouse, WEDNESDAY)
        assert reader.ask("SELECT count(*) FROM positions") == "[(18,)]"
    assert query(warehouse, "SELECT count(*) FROM positions") == [(6,)]


def test_with_no_room_to_shrink_the_file_it_says_what_is_done(warehouse, monkeypatch):
    def run_out_of_room(_):
        raise OSError(28, "No space left on device")

    with (
        monkeypatch.context() as patch,
        pytest.raises(WarehouseError, match=r"are pruned.*is full"),
    ):
        patch.setattr(pruning, "compact", run_out_of_room)
        prune(warehouse, WEDNESDAY)
    assert "The file went from" in prune(warehouse, WEDNESDAY)


def test_a_missing_warehouse_is_not_made(tmp_path):
    with pytest.raises(InputError, match="no warehouse at"):
        prune(tmp_path / "missing.duckdb", MONDAY)
    assert list(tmp_path.iterdir()) == []
