"""The workbook's pick lists."""

import io

import openpyxl
import polars as pl
import pytest

from crossfill.errors import InputError
from crossfill.report.export import row_xml
from crossfill.report.export.transfer_orders import export_transfer_orders
from crossfill.report.export.worksheets import new_book, sheet_names, table_sheet
from tests.networks import MONDAY
from tests.report.export.files import lines_of
from tests.report.nights import HOSTILE_DCS, TUESDAY


def workbook_of(warehouse, folder, date=None):
    export_transfer_orders(warehouse, date, folder / "orders.xlsx")
    return openpyxl.load_workbook(folder / "orders.xlsx")


@pytest.fixture(scope="module")
def tour(tour_warehouse, tmp_path_factory):
    return workbook_of(tour_warehouse, tmp_path_factory.mktemp("workbook"))


def test_dcs_go_by_name_and_id_with_2_before_10(tour):
    assert tour.sheetnames == ["shipments", "Overview", "D1", "D2", "D3", "D10", "D11"]
    assert lines_of(tour["Overview"])[-3:] == [
        ["Dover (D10)", "D10", 0, 6, 5],
        ["Elm (D11)", "D11", 0, 0, 3],
        ["All DCs", 3, 494, 494],
    ]
    assert "Released 20" in lines_of(tour["D1"])[1][0]


def test_a_pick_list_goes_by_truck_in_the_order_of_loading(tour):
    alder = lines_of(tour["D1"])
    picks = [line for line in alder if line[:1] == ["☐"]]
    assert picks[:2] == [
        ["☐", "1", "Dover (D10)", "sofa", "Sofa", 3, 1, 3, 18, 150],
        ["☐", "1", "Cedar (D3)", "S1", "Bolt S1", 2, 6, 12, 0.12, 3],
    ]
    assert [line[3] for line in picks[1:]] == [f"S{number}" for number in range(1, 41)]
    assert ["Total", "40 lines", 80, 480, pytest.approx(4.8), 120] in alder
    headings = next(row for row, line in enumerate(alder, 1) if line[:1] == ["Done"])
    assert tour["D1"].print_title_rows == f"${headings}:${headings}"
    assert tour["D1"].sheet_properties.pageSetUpPr.fitToPage

    birch = lines_of(tour["D2"])
    assert ["Trucks: this DC sends 2"] in birch
    assert ["Truck 2", "van: Birch (D2) → Elm (D11) → Birch (D2)", 1, "0:00", 0, 2, 1] in birch
    assert [(line[1], line[7]) for line in birch if line[:1] == ["☐"]] == [
        ("1", 2),
        ("2", 2),
        ("3", 1),
    ]
    assert lines_of(tour["D3"])[-1] == ["Nothing to pick: this DC only receives."]


def test_a_replacement_has_a_sheet_of_changes(replaced_warehouse, tmp_path):
    changes = lines_of(workbook_of(replaced_warehouse, tmp_path)["Changes"])
    assert changes[1][0].endswith("DRAFT: not released")
    assert changes[-3:] == [
        ["Truck 3: Birch (D2) → Cedar (D3) → Birch (D2)"],
        ["New: load 1 unit."],
        ["Birch (D2)", "Cedar (D3)", "sofa", 0, 1, 1],
    ]


@pytest.mark.parametrize(("format", "measures"), [(1, [20]), (2, [20, 1, 20, 12])])
def test_a_night_without_routes_is_picked_by_lane(old_warehouse, tmp_path, format, measures):
    lines = lines_of(workbook_of(old_warehouse(format), tmp_path, TUESDAY)["DC2"])
    assert "stored without routes" in lines[2][0]
    assert lines[-3][0].startswith("2 trucks to DC3")
    assert lines[-2] == ["☐", "–", "DC3", "item2", *measures]


def as_workbook(table):
    with new_book(buffer := io.BytesIO(), "Test") as book:
        table_sheet(book, "table", table)
    return buffer.getvalue()


def test_a_second_reader_finds_the_same_cells():
    columns = {
        "text": ["007", " a\nb ", "🚚", None],
        "count": [1, 10**15, -3, None],
        "measure": [1.0, 1e-7, 0.1, None],
        "date": [MONDAY] * 4,
    }
    assert pl.read_excel(as_workbook(pl.DataFrame(columns))).to_dict(as_series=False) == columns


def test_what_a_workbook_cannot_hold_is_refused(monkeypatch):
    with pytest.raises(InputError, match="does not fit in a workbook's cell"):
        as_workbook(pl.DataFrame({"sku": ["🚚" * 16_384]}))
    monkeypatch.setattr(row_xml, "MOST_ROWS", 3)
    with pytest.raises(InputError, match="holds only 3 rows"):
        as_workbook(pl.DataFrame({"sku": ["a", "b", "c"]}))


def test_no_cell_of_a_workbook_is_a_formula_or_a_link(hostile_warehouse, tmp_path):
    export_transfer_orders(hostile_warehouse, None, tmp_path / "orders.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "orders.xlsx")
    assert len(workbook.sheetnames) == 2 + len(HOSTILE_DCS)
    cells = [cell for sheet in workbook for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    assert not any(cell.hyperlink for cell in cells)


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
