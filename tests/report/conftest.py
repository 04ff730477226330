import sys

import pytest

from crossfill.cli import main
from tests.report import nights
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


@pytest.fixture
def crossfill(monkeypatch, capsys):
    """Runs the command, and gives its exit status, standard output and standard error."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["crossfill", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run
