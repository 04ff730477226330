import datetime
import json
import os
import shutil
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest

from crossfill import __version__
from crossfill.errors import InputError
from crossfill.intake import override_settings
from crossfill.warehouse import begin_run, catch_up, known_nights
from crossfill.warehouse.writing import stored_rows
from tests.networks import MONDAY, night
from tests.plans import paper_result, result_of
from tests.warehouse.support import costs, publish, query, statuses

TUESDAY = MONDAY + datetime.timedelta(days=1)


def test_the_papers_night_is_published(warehouse):
    assert query(warehouse, "SELECT business_date, round(total_cost, 2), savings FROM kpis") == [
        (MONDAY, 1816.30, 1520)
    ]
    assert query(warehouse, "SELECT dc_a, dc_b, trucks FROM trucks") == [("DC2", "DC3", 2)]
    assert query(warehouse, "SELECT from_dc, sku, quantity FROM shipments ORDER BY ALL") == [
        ("DC2", "item2", 20),
        ("DC3", "item1", 20),
    ]


def test_a_rerun_becomes_current_and_keeps_the_earlier_plan(warehouse):
    publish(warehouse, paper_result(item1=10))
    assert costs(warehouse) == [2170]
    assert query(warehouse, "SELECT status, is_current FROM runs ORDER BY started_at") == [
        ("succeeded", False),
        ("succeeded", True),
    ]
    assert query(
        warehouse, "SELECT is_current, quantity FROM run_shipments WHERE sku = 'item1' ORDER BY ALL"
    ) == [(False, 20), (True, 10)]


def test_replacing_another_sites_plan_is_not_silent(warehouse, caplog):
    for site in ("north", "north"):
        begin_run(warehouse, site, announce=False).publish(paper_result())
    assert caplog.text.count("replaces one") == 1
    assert "site north for 2026-03-02 replaces one of site test" in caplog.text


def test_a_run_records_what_it_was_made_from(warehouse):
    publish(warehouse, paper_result(file_hashes={"dcs.csv": "abc"}, warnings=("Mind this.",)))
    ((settings, hashes, version, warnings),) = query(
        warehouse,
        "SELECT settings, file_hashes, crossfill_version, warnings FROM runs WHERE is_current",
    )
    assert json.loads(settings)["trucks"]["volume"] == 6
    assert (json.loads(hashes), version, warnings) == (
        {"dcs.csv": "abc"},
        __version__,
        ["Mind this."],
    )
    assert query(warehouse, "SELECT part, status FROM run_parts WHERE is_current") == [
        ("all", "optimal")
    ]


def test_an_empty_night_is_a_plan(warehouse):
    publish(warehouse, result_of(night(lanes=[], inventory=[], orders=[], dcs=[("A",)])))
    assert costs(warehouse) == [0]
    assert query(warehouse, "SELECT dc, savings, item_fill_rate_after FROM dc_kpis") == [
        ("A", 0, 1)
    ]
    assert query(warehouse, "FROM shipments") == []


@pytest.mark.parametrize(
    ("error", "row"),
    [
        (InputError("No settings in caf\udce9."), ("failed", "No settings in caf\\udce9.")),
        (KeyboardInterrupt(), ("cancelled", "Interrupted.")),
    ],
)
def test_a_run_that_ends_before_it_knows_its_date_is_listed(warehouse, error, row):
    with pytest.raises(type(error)), begin_run(warehouse, "test"):
        assert statuses(warehouse) == ["succeeded", "running"]
        raise error
    assert query(warehouse, "SELECT status, error FROM runs WHERE business_date IS NULL") == [row]
    assert costs(warehouse) == [1780]


def test_a_failure_after_publishing_changes_nothing(warehouse):
    run = begin_run(warehouse, "test", announce=False)
    run.publish(paper_result(item1=10))
    run.publish(paper_result(item1=10))
    run.fail("The report failed.")
    assert statuses(warehouse) == ["succeeded", "succeeded"]


def test_a_live_run_is_not_taken_for_dead(warehouse):
    with begin_run(warehouse, "test", TUESDAY) as slow:
        publish(warehouse, paper_result(item1=10))
        assert statuses(warehouse) == ["succeeded", "running", "succeeded"]
        slow.publish(paper_result(date=TUESDAY))
    assert statuses(warehouse) == ["succeeded"] * 3


def test_a_backup_taken_during_a_run_does_not_show_it_running_for_ever(warehouse, tmp_path):
    with begin_run(warehouse, "test"):
        backup = shutil.copy(warehouse, tmp_path / "backup.duckdb")
    publish(backup, paper_result())
    assert statuses(backup) == ["succeeded", "crashed", "succeeded"]


def test_runs_at_once_all_land_in_a_new_file(tmp_path):
    path = tmp_path / "it's [new]" / "crossfill.db"
    results = [paper_result(date=MONDAY + datetime.timedelta(days=day)) for day in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda result: publish(path, result), results))
    assert costs(path) == [1780] * 3
    assert catch_up(path) == []


def test_a_link_and_the_files_permissions_survive(warehouse, tmp_path):
    link = tmp_path / "link.duckdb"
    link.symlink_to(warehouse)
    warehouse.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(warehouse, 1234, 5678)
    owner = warehouse.stat().st_uid, warehouse.stat().st_gid
    publish(link, paper_result(item1=10))
    assert link.is_symlink()
    assert costs(warehouse) == [2170]
    assert stat.S_IMODE(warehouse.stat().st_mode) == 0o640
    assert (warehouse.stat().st_uid, warehouse.stat().st_gid) == owner
    assert stat.S_IMODE((tmp_path / "warehouse.duckdb.work").stat().st_mode) == 0o750


def test_a_plan_that_cannot_be_explained_is_still_published(warehouse, monkeypatch):
    monkeypatch.setattr(stored_rows, "shortage_reasons", lambda *_: 1 / 0)
    publish(warehouse, paper_result())
    assert "ZeroDivisionError" in query(warehouse, "SELECT warnings[1] FROM kpis")[0][0]
    assert query(warehouse, "SELECT reason, sum(units) FROM shortage_reasons GROUP BY ALL") == [
        ("not_recorded", 40)
    ]


def test_a_night_is_known_only_while_its_files_and_settings_are_unchanged(tmp_path):
    path, hashes = tmp_path / "warehouse.duckdb", {"dcs.csv": "abc"}

    def settings(**changes):
        return paper_result(**changes).inputs.settings

    assert not known_nights(path).is_published(MONDAY, hashes, settings())
    publish(path, paper_result(file_hashes=hashes))
    known = known_nights(path)
    assert known.is_published(MONDAY, hashes, settings())
    assert known.is_published(MONDAY, hashes, settings(planner={"cores": 7}))
    assert known.is_published(
        MONDAY, hashes, override_settings(settings(), {"alerts.max_gap": 0.5})
    )
    assert not known.is_published(MONDAY, hashes, settings(trucks={"volume": 7}))
    assert not known.is_published(MONDAY, {"dcs.csv": "abd"}, settings())
    assert not known.is_published(TUESDAY, hashes, settings())
    assert not known.is_waiting(MONDAY, hashes, settings())
