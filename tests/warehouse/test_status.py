import datetime
import zoneinfo

import pytest
from click.testing import CliRunner

from crossfill.cli.status import command
from crossfill.errors import InputError
from crossfill.intake import override_settings
from crossfill.warehouse import WarehouseBusyError, begin_run
from tests.networks import MONDAY
from tests.plans import paper_result
from tests.warehouse.support import analyst, publish

TUESDAY = MONDAY + datetime.timedelta(days=1)


def status(path, date=None):
    arguments = [str(path), *(["--date", str(date)] if date else [])]
    result = CliRunner().invoke(command, arguments, catch_exceptions=False)
    return result.exit_code, result.output


def record_settings(path, changes):
    with begin_run(path, "test", announce=False) as run:
        run.describe(settings=override_settings(paper_result().inputs.settings, changes))


def test_the_exit_status_says_whether_the_night_has_a_plan(warehouse):
    content = warehouse.read_bytes()
    with analyst(warehouse, read_only=True):
        code, output = status(warehouse, MONDAY)
        assert code == 0
        assert output.startswith("2026-03-02 has a plan: savings 1,520.00, gap 0.00%.\n")
        assert status(warehouse, TUESDAY)[0] == 1
    assert warehouse.read_bytes() == content
    assert list(warehouse.parent.iterdir()) == [warehouse]


def test_a_failure_is_given_in_full(warehouse):
    begin_run(warehouse, "test", TUESDAY, announce=False).fail("orders.csv:\n  line 3 is bad.")
    code, output = status(warehouse, TUESDAY)
    assert code == 1
    assert "ended as failed: orders.csv:\n  line 3 is bad." in output


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_dead_run_shows_before_the_next_run_marks_it(warehouse):
    run = begin_run(warehouse, "test", TUESDAY)
    assert "under way" in status(warehouse, TUESDAY)[1]
    del run
    assert "ended as crashed" in status(warehouse, TUESDAY)[1]


def test_a_waiting_plan_shows_while_a_writer_holds_the_file(warehouse):
    with analyst(warehouse, read_only=False):
        with pytest.raises(WarehouseBusyError):
            publish(warehouse, paper_result(date=TUESDAY))
        code, output = status(warehouse, TUESDAY)
    assert code == 1
    assert "waiting beside the file" in output


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_today_is_the_sites(warehouse, zone):
    """These zones are 25 hours apart, so at least one differs from the machine's date."""
    record_settings(warehouse, {"schedule.timezone": zone})
    before = datetime.datetime.now(zoneinfo.ZoneInfo(zone)).date()
    said = status(warehouse)[1].split()[0]
    assert said in {str(before), str(datetime.datetime.now(zoneinfo.ZoneInfo(zone)).date())}


def test_a_day_off_is_named(warehouse):
    record_settings(warehouse, {"schedule.days_off": ["tue"]})
    code, output = status(warehouse, TUESDAY)
    assert (code, output.splitlines()[0]) == (1, "2026-03-03 has no plan. It is a day off.")
    assert "day off" not in status(warehouse, "2026-03-04")[1]


def test_a_wrong_path_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="no warehouse at"):
        status(tmp_path / "missing.duckdb")
    with pytest.raises(InputError, match="is a folder"):
        status(tmp_path)
    assert list(tmp_path.iterdir()) == []
