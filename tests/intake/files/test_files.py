"""Files that are damaged, doubtful or not to be read."""

import datetime
import gzip
import hashlib
import io

import openpyxl
import pytest

from crossfill.errors import InputError
from crossfill.intake import extract_dates, extract_files, hash_files, read_night
from crossfill.intake.files.text import delimited
from tests.intake.forms import ITEMS, ORDERS, parquet_of
from tests.intake.sites import NIGHT, assert_same_tables, assert_says, text_of, workbook_of

MONDAY = datetime.date(2026, 3, 2)
HEADER = "dc,sku,quantity,customer\n"
DAMAGED = {
    "no bytes": (b"", "it is empty"),
    "half a gzip": (gzip.compress(text_of(ORDERS).encode())[:-9], "not a whole gzip"),
    "half a parquet": (parquet_of(ORDERS)[:-20], "not a whole Parquet"),
    "half a workbook": (workbook_of(Sheet1=ORDERS)[:999], "not a workbook"),
    "a web page": (b"<html><table></table></html>", "web page"),
    "zero bytes": (text_of(ORDERS).encode() + b"\0\0", "line 8 holds a zero byte"),
    "an unknown encoding": (HEADER.encode() + b"A,NA,1,\x81\x8d", 'encoding = "cp1250"'),
    "a column twice": (b"dc,sku,SKU,quantity\n", "sku is in the header twice"),
    "two sheets": (workbook_of(Mon=ORDERS, Tue=ORDERS[:3]), "'Mon' and 'Tue'", "[files.orders]"),
    "a formula saved as 0": (
        workbook_of(Sheet1=[[], ["", *ORDERS[0]], ["", "1", "A", "NA", "=2+3"]]),
        "line 3, column quantity: the formula '=2+3'",
    ),
    "foreign headers": (
        b"Open orders\nPlant;Material;Quantiy;Route\nA;NA;1;x\n",
        "line 2 are 'Plant', 'Material', 'Quantiy', 'Route'",
        *("[columns.orders]", 'dc = "Plant"', 'sku = "Material"', 'quantity = "Quantiy"'),
    ),
}


@pytest.mark.parametrize("defect", DAMAGED)
def test_a_file_that_cannot_be_read_says_why(defect, judge):
    data, *parts = DAMAGED[defect]
    with pytest.raises(InputError) as error:
        judge("orders", data)
    assert_says(str(error.value), *parts)


def test_an_optional_cell_that_a_workbook_could_not_calculate_is_not_empty(judge):
    def inventory(*cells):
        book, out = openpyxl.Workbook(), io.BytesIO()
        book.active.append(["dc", "sku", "on_hand", "protected", "remark"])
        book.active.append(["A", "NA", 9, *cells])
        book.save(out)
        return out.getvalue()

    assert_says(judge("inventory", inventory("#N/A"))[1][2], "column protected: '#N/A'")
    with pytest.raises(InputError, match="column protected: the formula '=C2/3'"):
        judge("inventory", inventory("=C2/3"))
    assert judge("inventory", inventory(3, "=C2/3"))[0]["protected"].to_list() == [3]


def test_a_stray_byte_does_not_garble_the_rest_of_utf8(judge):
    data = (HEADER + "A,NA,1,Müller Söhne\n").encode() + "A,NA,1,José\n".encode("cp1252")
    good, _, warnings = judge("orders", data)
    assert good["customer"].to_list() == ["Müller Söhne", "José"]
    assert_says(warnings, "line 3", "files.encoding")


def test_another_script_asks_for_its_encoding(judge):
    data = (HEADER + "A,NA,1,Склад\n").encode("cp1251")
    assert_says(judge("orders", data)[2], "Windows-1252", "files.encoding")
    good, _, warnings = judge("orders", data, {"files.encoding": "cp1251"})
    assert (good["customer"][0], warnings) == ("Склад", [])


@pytest.mark.parametrize(
    "customers",
    [
        ['"Bob', "x", 'pipe 12"'],
        ['"a 3\\" nail"', '"a 4\\" nail"'],
        ['"Big" Al', '"C:\\"', "Total"],
    ],
)
def test_odd_quotes_never_merge_rows(customers, judge):
    rows = "".join(f"A,NA,{units},{name}\n" for units, name in enumerate(customers))
    good, faults, _ = judge("orders", HEADER + rows)
    assert (good["quantity"].to_list(), faults) == (list(range(len(customers))), {})


def test_rows_keep_their_lines_across_blocks(judge, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_LINES", 2)
    rows = 'A,NA,1,x\n"A",NA,2,"two\nlines"\n\n A ,NA,3,x\n"A"," NA",4,x\nA,NA,?,x\n'
    good, faults, _ = judge("orders", HEADER + rows)
    assert good.select("line", "quantity").rows() == [(2, 1), (3, 2), (6, 3), (7, 4)]
    assert list(faults) == [8]


@pytest.mark.parametrize("last", ["x", '"stray'])
def test_a_line_inside_quotes_is_not_a_row(last, judge):
    rows = f'A,NA,1,"Copy of\nB,NA,7,x\nend"\nA,NA,2,{last}\n'
    good, faults, _ = judge("orders", HEADER + rows)
    assert (good.select("line", "quantity").rows(), faults) == ([(2, 1), (5, 2)], {})


def test_a_row_whose_cells_slipped_or_were_cut_off_is_bad(judge):
    good, faults, _ = judge("orders", HEADER + "A,NA,1,200,x\nA,NA,5,x\nA,NA\nA,NA,12")
    assert good["quantity"].to_list() == [5]
    assert_says(faults[2], "5 cells and the header 4", "quotes")
    assert list(faults) == [2, 4, 5]


def test_a_total_that_does_not_add_up_warns(judge):
    good, _, warnings = judge("orders", text_of([*ORDERS, ["Total", "", "", 9999]]))
    assert good.height == 6
    assert_says(warnings, "line 8", "'9999' is not the sum")


def test_the_fence_around_a_pasted_table_is_no_dc(judge):
    assert judge("dcs", "```csv\ndc,name\nA,Köln\n```\n")[0]["dc"].to_list() == ["A"]


def test_an_item_called_total_is_an_item(judge):
    rows = [*ITEMS, ["TOTAL", "Oil", 5, 0.1, 0.1], ["Total 5W30", "Oil", 5, 0.1, 0.1]]
    assert judge("items", text_of(rows))[0].height == 6


def test_a_misspelled_optional_column_warns(judge):
    text = "dc,sku,on_hand,protectd\nA,NA,9,3\n"
    assert_says(judge("inventory", text)[2], "'protectd' is ignored", "[columns.inventory]")
    assert judge("inventory", text, {"columns.inventory.protected": ""})[2] == []


def test_temporary_files_are_skipped_and_others_warn(site, clean):
    for name in ("~$orders.xlsx", "orders_2.csv.part", "inventory.tmp", "orders.csv.bak"):
        site.add(name, ORDERS)
    (site.folder / NIGHT / "returns.csv").touch()
    inputs = site.read()
    assert_same_tables(inputs, clean)
    assert [warning.split()[0] for warning in inputs.warnings] == [
        f"{NIGHT}/orders.csv.bak",
        f"{NIGHT}/returns.csv",
    ]


def test_a_missing_table_says_what_the_folder_holds(site):
    site.path("orders.csv").rename(site.folder / NIGHT / "sales.csv")
    assert_says(site.refusal(), "has no orders file", "dc, sku, quantity", "sales.csv")


def test_nights_are_the_folders_named_for_a_date(site):
    for name in ("2026-02-27", "2026-02-30", "03.03.2026", "archive"):
        (site.folder / "extracts" / name).mkdir()
    assert extract_dates(site.folder) == [datetime.date(2026, 2, 27), MONDAY]
    inputs = site.read()
    assert inputs.business_date == MONDAY
    assert_says(inputs.warnings, "03.03.2026", "YYYY-MM-DD")
    sunday = datetime.date(2026, 3, 1)
    assert extract_files(site.folder, sunday) == {"orders": [], "inventory": []}
    with pytest.raises(InputError, match=r"no extracts for 2026-03-01.*newest 2026-03-02"):
        read_night(site.folder, sunday)


def test_hashes_are_those_of_the_files_read(clean_site, clean):
    assert hash_files(clean_site.folder, MONDAY) == clean.file_hashes
    expected = hashlib.sha256(clean_site.path("orders.csv").read_bytes()).hexdigest()
    assert (clean.file_hashes[f"{NIGHT}/orders.csv"], len(clean.file_hashes)) == (expected, 5)
