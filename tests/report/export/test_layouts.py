"""Transfer orders in an ERP's columns."""

import json
import re
from pathlib import Path

import openpyxl
import pytest

from crossfill.errors import InputError
from crossfill.report.export.layouts.definition import built_in_layouts, load_layout
from crossfill.report.export.layouts.filling import fitted_id
from crossfill.report.export.transfer_orders import export_transfer_orders
from tests.networks import MONDAY
from tests.report.export.files import lines_of, read_back
from tests.report.nights import HOSTILE_SKUS

DOCS = Path(__file__).parents[3] / "docs" / "layouts.md"


def export(warehouse, out, name, date=None, **values):
    return export_transfer_orders(warehouse, date, out, load_layout(str(name), values))


def test_erpnext_has_an_orders_cells_on_its_first_row_only(crossfill, tour_warehouse, tmp_path):
    out = tmp_path / "orders.csv"
    arguments = tour_warehouse.parent, "--layout", "erpnext", "--out", out
    assert crossfill("export", *arguments, "--set", "company=A=B, Inc.")[::2] == (0, "")
    rows = [list(row.values()) for row in read_back(out)]
    assert rows[1][:3] == ["Material Transfer", "A=B, Inc.", "2026-03-02"]
    assert rows[2] == [*[""] * 5, "S10", "12", "D1", "D3"]
    assert sum(bool(row[0]) for row in rows) == 5

    status, _, errors = crossfill("export", *arguments)
    assert (status, read_back(out)[0]["Company"]) == (0, "")
    assert "company is left empty. Add --set company=TEXT" in errors


def test_a_value_may_name_fields(tour_warehouse, tmp_path):
    export(
        tour_warehouse, out := tmp_path / "o.json", "odoo", operation_type="{from_dc_name}: Moves"
    )
    first = read_back(out)[0]
    assert (first["picking_type_id"], first["location_dest_id"]) == ("Alder: Moves", "D10/Stock")
    assert first["move_ids_without_package/product_uom_qty"] == 3


@pytest.mark.parametrize(("name", "step"), [("business-central", 10000), ("dynamics-365", 1)])
def test_two_tables_share_ids_that_fit(tour_warehouse, tmp_path, name, step):
    assert export(tour_warehouse, tmp_path / "orders.xlsx", name).warnings == []
    headers, lines = (
        lines_of(sheet)[1:] for sheet in openpyxl.load_workbook(tmp_path / "orders.xlsx")
    )
    ids = [header[0] for header in headers]
    assert [len(order) for order in set(ids)] == [20] * 5
    assert {line[0] for line in lines} == set(ids)
    assert [line[1] for line in lines if line[0] == ids[1]] == [step * n for n in range(1, 41)]
    assert sum(line[3] for line in lines) == 494


def test_a_second_table_is_a_second_file_or_a_second_key(tour_warehouse, tmp_path):
    files = export(tour_warehouse, tmp_path / "o.csv", "business-central").files
    assert [(file.name, len(read_back(file))) for file in files] == [
        ("o.csv", 5),
        ("o-transfer_line.csv", 44),
    ]
    export(tour_warehouse, tmp_path / "o.json", "business-central")
    assert list(json.loads((tmp_path / "o.json").read_text())) == [
        "Transfer Header",
        "Transfer Line",
    ]


@pytest.mark.parametrize("name", built_in_layouts())
def test_a_night_without_trucks_gives_only_headings(paper_history, tmp_path, name):
    files = export(paper_history, tmp_path / "orders.csv", name, MONDAY).files
    assert {len(file.read_text().splitlines()) for file in files} == {1}


def test_a_code_too_long_for_its_field_is_named_and_kept_whole(hostile_warehouse, tmp_path):
    written = export(hostile_warehouse, tmp_path / "orders.parquet", "business-central")
    assert any(warning.startswith("Item No. holds 20 characters") for warning in written.warnings)
    assert {row["Item No."] for row in read_back(written.files[1])} == set(HOSTILE_SKUS)


def test_the_layout_in_the_docs_splits_long_orders(tour_warehouse, tmp_path):
    [text] = re.findall(r"```toml\n(.*?)```", DOCS.read_text(), re.DOTALL)
    (tmp_path / "own.toml").write_text(text.replace("most_lines = 5000", "most_lines = 25"))
    export(tour_warehouse, tmp_path / "orders.csv", tmp_path / "own.toml", subsidiary="West")
    rows = [row for row in read_back(tmp_path / "orders.csv") if row["To Location"] == "D3"]
    order = rows[0]["External ID"]
    assert [row["External ID"] for row in rows] == [order] * 25 + [f"{order}-2"] * 15
    assert {(row["Date"], row["Subsidiary"]) for row in rows} == {("03/02/2026", "West")}


def test_an_id_is_spelled_as_long_as_fits():
    order = "TO-20260302-0123456789"
    assert [fitted_id(order, length) for length in (None, 22, 21, 19)] == [
        *(order, order, "TO202603020123456789", "2603020123456789")
    ]
    assert fitted_id(order, 20, part=12) == "2603020123456789-12"
    with pytest.raises(InputError, match="no id of 16 characters"):
        fitted_id(order, 16, part=2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('columns.A = "{skew}"', r"column 'A': \{skew\} is unknown. Choose from transfer_order"),
        ('columns.A = "{sku.__class__}"', "is unknown"),
        ('columns.A = "{}"', "is unknown"),
        ('row = "order"\ncolumns.A = "{sku}"', "belongs to a line"),
        ('columns.A = "{sku"', "a brace has no partner"),
        ('columns.A = "{quantity:>9}"', "only a date takes a format"),
        ('columns.A = "{business_date:%H}"', "only a date takes a format"),
        ('columns.A = { txt = "x" }', "tables.0.columns.A.text: Field required"),
        ('columns.A = "x"\n[[tables]]\nname = "t"\ncolumns.A = "x"', "two have the same name"),
        ('columns.A = "x"\n[[tables]]\nname = "a/b"\ncolumns.A = "x"', "only letters, digits"),
        ("columns.A = ", "line 3"),
    ],
)
def test_a_faulty_layout_says_where(tmp_path, text, message):
    (tmp_path / "own.toml").write_text(f'[[tables]]\nname = "T"\n{text}\n')
    with pytest.raises(InputError, match=message):
        load_layout(str(tmp_path / "own.toml"), {})


def test_a_layout_may_be_pasted_from_a_web_page_but_must_be_utf_8(tmp_path):
    text = '[[tables]]\nname\u00a0= "T"\ncolumns."Société" = "{sku}"\n'
    (file := tmp_path / "own.toml").write_text(text, "utf-8-sig")
    assert list(load_layout(str(file), {}).tables[0].columns) == ["Société"]
    file.write_text(text, "cp1252")
    with pytest.raises(InputError, match="not in UTF-8"):
        load_layout(str(file), {})


def test_bad_arguments_exit_2_and_write_nothing(crossfill, tour_warehouse, tmp_path):
    for message, arguments in {
        "Choose from business-central, dynamics-365, erpnext, odoo": ["--layout", "sap"],
        "no value 'firm'. It takes company": ["--layout", "erpnext", "--set", "firm=A"],
        "NAME=TEXT": ["--layout", "erpnext", "--set", "company"],
        "needs --layout": ["--set", "company=A"],
    }.items():
        status, _, errors = crossfill(
            "export", tour_warehouse, *arguments, "--out", tmp_path / "o.csv"
        )
        assert status == 2
        assert message in errors
    assert list(tmp_path.iterdir()) == []
