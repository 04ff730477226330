import pytest

from tests.plans import paper_result
from tests.warehouse.support import publish


@pytest.fixture(scope="session")
def paper_warehouse(tmp_path_factory):
    path = tmp_path_factory.mktemp("paper") / "warehouse.duckdb"
    publish(path, paper_result())
    return path.read_bytes()


@pytest.fixture
def warehouse(tmp_path, paper_warehouse):
    """A warehouse that holds the paper's night, at an operating cost of 1,780."""
    path = tmp_path / "warehouse.duckdb"
    path.write_bytes(paper_warehouse)
    return path
