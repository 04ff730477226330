"""Transfer orders in each format."""

import pytest

from crossfill.report.export.transfer_orders import export_transfer_orders
from crossfill.warehouse import begin_run
from tests.networks import MONDAY, paper_example
from tests.plans import paper_result, result_of
from tests.report.export.files import read_back
from tests.report.nights import FORMULAS, HOSTILE_SKUS, TUESDAY, WEDNESDAY
from tests.warehouse.support import publish, query

FORMATS = ("csv", "xlsx", "json", "parquet")


def exported(warehouse, date, file):
    export_transfer_orders(warehouse, date, file)
    return read_back(file)


@pytest.mark.parametrize("extension", FORMATS)
def test_a_file_has_the_rows_and_columns_of_shipments(paper_history, tmp_path, extension):
    rows = exported(paper_history, TUESDAY, tmp_path / f"orders.{extension}")
    assert list(rows[0]) == [column for column, *_ in query(paper_history, "DESCRIBE shipments")]
    assert [
        (str(row["business_date"])[:10], row["from_dc"], row["sku"], int(row["quantity"]))
        for row in rows
    ] == [("2026-03-03", "DC2", "item2", 20), ("2026-03-03", "DC3", "item1", 20)]
    assert [float(row["volume"]) for row in rows] == [12, 8]


@pytest.mark.parametrize("extension", FORMATS)
def test_a_night_without_trucks_gives_a_file_without_rows(paper_history, tmp_path, extension):
    assert exported(paper_history, MONDAY, tmp_path / f"orders.{extension}") == []


def test_a_leg_keeps_its_id_and_changes_its_version_with_its_load(history_copy, tmp_path):
    out = tmp_path / "orders.json"
    tuesday, before = (exported(history_copy, date, out) for date in (TUESDAY, WEDNESDAY))
    assert len({row["transfer_order"] for row in tuesday + before}) == 4
    publish(history_copy, paper_result(date=WEDNESDAY))
    same, changed = exported(history_copy, WEDNESDAY, out)
    assert same == before[0]
    assert changed["transfer_order"] == before[1]["transfer_order"]
    assert changed["transfer_order_version"] != before[1]["transfer_order_version"]


def test_legs_that_a_rerun_dropped_are_named(history_copy, tmp_path):
    inputs = paper_example(date=WEDNESDAY)
    publish(
        history_copy, result_of(inputs, [("DC2", "DC3", 2, 2, 0)], [("DC2", "DC3", "item2", 20)])
    )
    [warning] = export_transfer_orders(history_copy, None, tmp_path / "orders.csv").warnings
    assert "had 1 leg that this one has not: DC3 to DC2." in warning


def test_yesterdays_orders_come_with_a_warning_when_tonights_run_failed(history_copy, tmp_path):
    begin_run(history_copy, "test", WEDNESDAY.replace(day=5), announce=False).fail("No files.")
    out = tmp_path / "orders.csv"
    [warning] = export_transfer_orders(history_copy, None, out).warnings
    assert "plan for 2026-03-04. The night of 2026-03-05 has no plan" in warning
    assert export_transfer_orders(history_copy, WEDNESDAY, out).warnings == []


@pytest.mark.parametrize("extension", ["xlsx", "json", "parquet"])
def test_text_is_exact(hostile_warehouse, tmp_path, extension):
    out = tmp_path / f"orders.{extension}"
    assert export_transfer_orders(hostile_warehouse, None, out).warnings == []
    rows = read_back(out)
    assert {row["sku"] for row in rows} == {row["item_name"] for row in rows} == set(HOSTILE_SKUS)


def test_csv_disarms_formulas_and_says_so(hostile_warehouse, tmp_path, crossfill):
    status, _, errors = crossfill("export", hostile_warehouse, "--out", tmp_path / "orders.csv")
    rows = read_back(tmp_path / "orders.csv")
    expected = {f"'{sku}" if sku in FORMULAS else sku for sku in HOSTILE_SKUS}
    assert {row["sku"] for row in rows} == {row["item_name"] for row in rows} == expected
    assert "'=1+1" in {row["to_dc"] for row in rows}
    assert status == 0
    assert "Warning: 36 cells in sku" in errors
    assert "Warning: 18 cells in to_dc, such as '=1+1', got a leading '" in errors
