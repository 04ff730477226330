import datetime

import duckdb
import pytest
from click.testing import CliRunner

from crossfill.cli import release as release_command
from crossfill.cli import status as status_command
from crossfill.errors import InputError
from crossfill.warehouse import (
    ReleasedError,
    WarehouseBusyError,
    begin_run,
    catch_up,
    known_nights,
    refuse_released,
    release,
)
from tests.networks import MONDAY, paper_example
from tests.plans import paper_result, result_with
from tests.warehouse.support import costs, query, statuses

pytestmark = pytest.mark.slow


def said(module, *arguments):
    return CliRunner().invoke(module.command, [*map(str, arguments)], catch_exceptions=False).output


def test_releasing_twice_is_releasing_once_and_status_shows_it(warehouse):
    assert "It is a draft" in said(status_command, warehouse, "--date", MONDAY)
    assert "Released the plan for 2026-03-02 (2 trucks" in said(release_command, warehouse)
    moment = query(warehouse, "SELECT released_at FROM kpis")
    assert "already released" in said(release_command, warehouse, "--date", MONDAY)
    assert query(warehouse, "SELECT released_at FROM kpis") == moment
    assert "It was released to the docks" in said(status_command, warehouse, "--date", MONDAY)
    assert known_nights(warehouse).released == {MONDAY}
    with pytest.raises(ReleasedError, match="--replace"):
        refuse_released(warehouse, MONDAY)
    with pytest.raises(InputError, match="no plan for 2026-03-03"):
        release(warehouse, MONDAY + datetime.timedelta(days=1))


@pytest.mark.parametrize("refused_by", ["itself", "another process"])
def test_a_run_under_way_does_not_replace_a_released_plan(warehouse, refused_by):
    run, result = begin_run(warehouse, "test", announce=False), paper_result(item1=10)
    if refused_by == "another process":
        with duckdb.connect(warehouse), pytest.raises(WarehouseBusyError):
            run.publish(result)
    release(warehouse)
    if refused_by == "another process":
        assert catch_up(warehouse) == []
    with pytest.raises(ReleasedError):
        run.publish(result)
    assert (costs(warehouse), statuses(warehouse)) == ([1780], ["succeeded", "failed"])


def test_a_writer_keeps_the_plan_a_draft_and_the_dispatcher_is_told(warehouse):
    with duckdb.connect(warehouse), pytest.raises(WarehouseBusyError, match="is not released"):
        release(warehouse)
    assert query(warehouse, "SELECT released_at FROM kpis") == [(None,)]


def test_a_replacement_is_a_draft_that_shows_what_changed_truck_by_truck(warehouse):
    released = release(warehouse).run_id
    out, back = ("DC2", "DC3", "item2", 10), ("DC3", "DC2", "item1", 10)
    result = result_with(
        paper_example(), (["DC3", "DC2"], [(*back[:3], 4)]), (["DC2", "DC3"], [out, back])
    )
    begin_run(warehouse, "test", announce=False, replace=True).publish(result)
    assert query(warehouse, "SELECT released_at, replaced_run_id FROM kpis") == [(None, released)]
    assert query(
        warehouse,
        """SELECT change, truck, released_truck, units_added, units_removed
        FROM truck_changes ORDER BY change""",
    ) == [("added", 1, None, 4, 0), ("cancelled", None, 1, 0, 20), ("unchanged", 2, 2, 0, 0)]
    assert "released, then replaced" in said(status_command, warehouse, "--date", MONDAY)
