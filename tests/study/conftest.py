import pytest

from crossfill.study.runner import local_runner
from tests.networks import paper_example, write_site
from tests.study.histories import seeded_history


@pytest.fixture
def runner():
    with local_runner(paper_example(planner={"cores": 2}).settings) as runner:
        yield runner


@pytest.fixture
def paper_site(tmp_path):
    return write_site(tmp_path / "site", paper_example())


@pytest.fixture
def site(tmp_path):
    """Six nights, 2026-03-02 to 2026-03-07."""
    return write_site(tmp_path / "site", *seeded_history(seed=1, nights=6))
