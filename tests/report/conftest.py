import os
import shutil
import sys

import pytest

from crossfill.cli import main
from crossfill.warehouse import begin_run, release
from crossfill.warehouse.storage.database import connect
from crossfill.warehouse.storage.migrate import migrate
from tests.report import chromium, nights
from tests.warehouse.support import publish


@pytest.fixture(scope="session")
def paper_history(tmp_path_factory):
    path = tmp_path_factory.mktemp("history") / "warehouse.duckdb"
    for result in nights.paper_nights():
        publish(path, result)
    return path


@pytest.fixture
def history_copy(paper_history, tmp_path):
    """The same three nights, in a file that the test may change."""
    path = tmp_path / "warehouse.duckdb"
    path.write_bytes(paper_history.read_bytes())
    return path


@pytest.fixture(scope="session")
def hostile_warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("hostile") / "warehouse.duckdb"
    publish(path, nights.hostile_night())
    return path


@pytest.fixture(scope="session")
def tour_warehouse(tmp_path_factory):
    """Released. The lorry's load is too long for one sheet of paper."""
    path = tmp_path_factory.mktemp("tour") / "warehouse.duckdb"
    publish(path, nights.tour_night(skus=40))
    release(path)
    return path


@pytest.fixture(scope="session")
def replaced_warehouse(tour_warehouse, tmp_path_factory):
    path = tmp_path_factory.mktemp("replaced") / "warehouse.duckdb"
    path.write_bytes(tour_warehouse.read_bytes())
    with begin_run(path, "test", announce=False, replace=True) as run:
        run.publish(nights.replacement())
    return path


@pytest.fixture(scope="session")
def old_warehouse(paper_history, tmp_path_factory):
    """Gives the three nights in a file of an earlier format, with only what that could hold."""

    def make(format):
        path = tmp_path_factory.mktemp("old") / "old.duckdb"
        with connect(path, read_only=False) as db:
            migrate(db, 0, to=format)
            tables = db.sql("SELECT table_name FROM duckdb_tables()").fetchall()
            db.execute(f"ATTACH '{paper_history}' AS new (READ_ONLY)")
            for table in {f"_crossfill.{name}" for (name,) in tables}:
                if not db.table(table).fetchall():
                    columns = ", ".join(db.table(table).columns)
                    db.execute(f"INSERT INTO {table} SELECT {columns} FROM new.{table}")
        return path

    return make


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if not executable:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with chromium.launch(executable, tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.fixture
def crossfill(monkeypatch, capsys):
    """Runs the command, and gives its exit status, standard output and standard error."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["crossfill", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run
