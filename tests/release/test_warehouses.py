import tarfile
from pathlib import Path

import duckdb
import pytest
from polars.testing import assert_frame_equal

import crossfill
from tests.release.depot import NIGHTS, publish, write_depot
from tests.release.surface import printed, views_of

ARCHIVES = sorted(Path(__file__).parent.glob("warehouses/*.tar.xz"))


@pytest.fixture(params=ARCHIVES, ids=lambda archive: archive.name.split(".")[0])
def old(request, tmp_path):
    """As `record.write_history` left it."""
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path / "kept", filter="data")
    return tmp_path / "kept" / "warehouse.duckdb"


def rows_before(warehouse, night):
    with duckdb.connect(warehouse, read_only=True) as db:
        where = f"WHERE business_date < '{night}'"
        return {view: db.sql(f"FROM {view} {where}").pl() for view in views_of(db)}


def test_the_first_release_is_among_them():
    assert "format-2.tar.xz" in [archive.name for archive in ARCHIVES]


@pytest.mark.slow
def test_another_night_is_published_and_the_old_rows_stay(old, tmp_path):
    before, site = rows_before(old, NIGHTS[2]), write_depot(tmp_path)
    assert len(before["runs"]) == 4 and len(before["noted"]) > 0
    publish(site, NIGHTS[3], old)
    after = rows_before(old, NIGHTS[2])
    for view, rows in before.items():
        kept = after[view].select(rows.columns)
        assert_frame_equal(kept, rows, check_row_order=False, rel_tol=1e-12)

    # The third night is the plan that was waiting.
    costs = rows_before(old, "2027-01-01")["kpis"].sort("business_date")["operating_cost"].to_list()
    planned = [crossfill.plan(site, night).kpis.operating_cost for night in NIGHTS[:4]]
    assert costs == pytest.approx(planned)


@pytest.mark.slow
def test_it_is_read_without_being_changed(old, tmp_path):
    content = old.read_bytes()
    assert "has a plan" in printed("status", old, "--date", NIGHTS[0])
    printed("report", old, "--out", tmp_path / "night.html")
    assert "Ashford" in (tmp_path / "night.html").read_text(encoding="utf-8")
    for extension in ("csv", "xlsx"):
        assert "transfer orders" in printed("export", old, "--out", tmp_path / f"to.{extension}")
    assert old.read_bytes() == content
