"""Transfer orders in each format."""

import csv
import json

import openpyxl
import polars as pl
import pytest

from crossfill.report.export.sheets import sheet_names
from crossfill.report.export.transfer_orders import export_transfer_orders
from crossfill.warehouse import begin_run
from tests.networks import MONDAY, night, paper_example
from tests.plans import paper_result, result_of
from tests.report.nights import FORMULAS, HOSTILE_DCS, HOSTILE_SKUS, TUESDAY, WEDNESDAY
from tests.warehouse.support import publish, query

FORMATS = ("csv", "xlsx", "json", "parquet")


def read_back(file):
    if file.suffix == ".csv":
        with file.open(newline="", encoding="utf-8") as text:
            return list(csv.DictReader(text))
    if file.suffix == ".json":
        return json.loads(file.read_text())
    if file.suffix == ".parquet":
        return pl.read_parquet(file).to_dicts()
    headings, *rows = openpyxl.load_workbook(file).worksheets[0].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def exported(warehouse, date, file):
    export_transfer_orders(warehouse, date, file)
    return read_back(file)


def lines_of(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values]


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


def test_no_cell_of_a_workbook_is_a_formula_or_a_link(hostile_warehouse, tmp_path):
    export_transfer_orders(hostile_warehouse, None, tmp_path / "orders.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "orders.xlsx")
    assert len(workbook.sheetnames) == 2 + len(HOSTILE_DCS)
    cells = [cell for sheet in workbook for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    assert not any(cell.hyperlink for cell in cells)


def test_a_pick_list_has_names_cases_measures_and_trucks(tmp_path):
    inputs = night(
        dcs=[("A", "Alder"), ("B", "Birch"), ("C",)],
        items=[("007", 100, 0.5, 0.5, "Bolt", 2.0, 6), ("x", 100, 0.5, 1, "Nut", 0.25)],
        lanes=[("A", "B", 1, 10)],
        inventory=[("A", "007", 24), ("A", "x", 3)],
        orders=[("B", "007", 24), ("B", "x", 3)],
    )
    shipments = [("A", "B", "007", 24), ("A", "B", "x", 3)]
    publish(tmp_path / "w.duckdb", result_of(inputs, [("A", "B", 2, 0, 2)], shipments))
    [order, _] = exported(tmp_path / "w.duckdb", None, tmp_path / "orders.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "orders.xlsx")
    assert workbook.sheetnames == ["shipments", "Overview", "A", "B"]
    assert ["C", "(nothing to do)", 0, 0, 0] in lines_of(workbook["Overview"])

    alder = lines_of(workbook["A"])
    assert ["Trucks: this DC sends none"] in alder
    assert ["B Birch", 0, 2, 27, 0.75, 0] in alder
    assert alder[-4][0].startswith(f"To B Birch on 2 trucks · {order['transfer_order']}")
    assert alder[-3:] == [
        ["☐", "B", "007", "Bolt", 4, 6, 24, 12, 48],
        ["☐", "B", "x", "Nut", 3, 1, 3, 3, 0.75],
        ["Total", "2 lines", 7, 27, 15, 48.75],
    ]
    assert workbook["A"].sheet_properties.pageSetUpPr.fitToPage
    assert workbook["A"].print_title_rows == f"${len(alder) - 4}:${len(alder) - 4}"
    assert ["Trucks: this DC sends 2"] in lines_of(workbook["B"])
    assert lines_of(workbook["B"])[-1] == ["Nothing to pick: this DC only receives."]


def test_any_dc_can_name_a_sheet():
    names = [
        "Zürich",
        "a/b",
        "A:B",
        "'q'",
        " ",
        "history",
        "Overview",
        "x" * 40,
        "X" * 41,
        "🚚" * 20,
    ]
    assert sheet_names(names, reserved=["Overview"]) == [
        *("Zürich", "a_b", "A_B (2)", "_q_", "DC", "history (2)", "Overview (2)"),
        *("x" * 31, "X" * 27 + " (2)", "_" * 20),
    ]
