import hashlib

import duckdb
import pytest

from crossfill.errors import InputError
from crossfill.warehouse import begin_run, open_for_reading
from crossfill.warehouse.storage.database import connect
from crossfill.warehouse.storage.migrate import SCRIPTS, migrate
from crossfill.warehouse.writing.inserting import TABLES_SINCE_FORMAT
from tests.plans import paper_result
from tests.warehouse.support import change, costs, publish, query

FIRST_VIEWS = ("shipments", "trucks", "positions", "kpis", "rejected_rows", "runs")


@pytest.fixture
def format_1(warehouse, tmp_path):
    """The paper's night, in a file that has had only the first migration."""
    path = tmp_path / "old.duckdb"
    with connect(path, read_only=False) as db:
        migrate(db, 0, to=1)
        db.execute(f"ATTACH '{warehouse}' AS new (READ_ONLY)")
        for table in ("runs", *TABLES_SINCE_FORMAT[1]):
            columns = ", ".join(db.table(f"_crossfill.{table}").columns)
            db.execute(
                f"INSERT INTO _crossfill.{table} SELECT {columns} FROM new._crossfill.{table}"
            )
    return path


def test_an_old_warehouse_migrates_with_its_plans_unchanged(format_1):
    before = {view: query(format_1, f"FROM {view} ORDER BY ALL") for view in FIRST_VIEWS}
    assert len(before["positions"]) == 6
    publish(format_1, paper_result(date=before["kpis"][0][0].replace(day=3)))
    for view, rows in before.items():
        after = query(format_1, f"FROM {view} WHERE business_date = '2026-03-02' ORDER BY ALL")
        assert [new[: len(old)] for new, old in zip(after, rows, strict=True)] == rows
    assert costs(format_1) == [1780, 1780]


def test_an_old_warehouse_is_read_untouched_and_owns_up_to_what_it_lacks(format_1):
    content = format_1.read_bytes()
    with open_for_reading(format_1) as db:

        def rows(sql):
            return db.execute(sql).fetchall()

        assert rows(
            "SELECT reason, sum(units), sum(shortage_cost) FROM shortage_reasons GROUP BY ALL"
        ) == [("not_recorded", 40, None)]
        assert rows("SELECT chain, sum(quantity) FROM chains GROUP BY ALL") == [(None, 40)]
        assert rows("SELECT units, volume FROM lane_loads") == [(20, None)] * 2
        assert rows("SELECT dcs, trucks, handling_cost, savings FROM region_kpis") == [
            (3, 2, 40, None)
        ]
    assert format_1.read_bytes() == content


def test_an_analysts_table_makes_way_for_a_new_view(format_1, caplog):
    change(format_1, "CREATE TABLE Chains AS SELECT 'mine' AS note")
    publish(format_1, paper_result())
    assert query(format_1, "FROM chains_before_format_2") == [("mine",)]
    assert "Chains_before_format_2" in caplog.text


def from_the_future(path):
    change(path, "INSERT INTO _crossfill.migrations VALUES (999, '9.0', now()::TIMESTAMP)")


def someone_elses(path):
    path.unlink()
    change(path, "CREATE TABLE sales (amount INTEGER)")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (from_the_future, r"newer Crossfill \(9.0, format 999\)"),
        (someone_elses, "not a Crossfill warehouse"),
        (lambda path: path.write_text("dc,sku\nA,x\n"), "not a DuckDB file"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "damaged"),
    ],
)
def test_an_unusable_file_is_refused_untouched(warehouse, spoil, message):
    spoil(warehouse)
    content = warehouse.read_bytes()
    with pytest.raises(InputError, match=message):
        begin_run(warehouse, "test")
    with pytest.raises(InputError, match=message), open_for_reading(warehouse):
        pass
    assert warehouse.read_bytes() == content
    assert list(warehouse.parent.iterdir()) == [warehouse]


@pytest.mark.parametrize(
    "create", [lambda path: path.touch(), lambda path: duckdb.connect(path).close()]
)
def test_an_empty_file_becomes_a_warehouse_that_old_clients_can_open(tmp_path, create):
    path = tmp_path / "empty.duckdb"
    create(path)
    publish(path, paper_result())
    assert query(
        path, "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal"
    ) == [("v1.0.0+",)]


def test_released_migrations_never_change():
    """Files in the field have run these. Change the warehouse by adding a migration."""
    released = b"".join(script.read_bytes() for script in SCRIPTS if script.name < "003")
    assert hashlib.sha256(released).hexdigest()[:16] == "10bae164ff505ff9"
