"""Every workbook format is read alike, and says what it hides or leaves unread."""

import pytest

from crossfill.errors import InputError
from tests.intake.books import FORMATS, Down, Hidden, html, xlsx, xml
from tests.intake.files.reports import HEADER, ROWS, STOCK, groups_of
from tests.intake.forms import INVENTORY, ITEMS, ORDERS
from tests.intake.sites import assert_same_tables, assert_says

each_format = pytest.mark.parametrize("write", FORMATS.values(), ids=FORMATS)


@each_format
def test_merged_cells_hold_for_all_their_rows(write, read):
    rows = [
        [None if number else Down(dc, len(rows)), *row[1:]]
        for dc, rows in groups_of(ROWS, 0).items()
        for number, row in enumerate(rows)
    ]
    assert read(write({"Stock": [["Title"], HEADER, *rows]}), fill_down=False) == (STOCK, [], [])


@each_format
def test_a_table_goes_on_over_sheets_with_or_without_its_header(write, read):
    sheets = {"Sheet1": INVENTORY[:4], "Sheet2": ROWS[3:5], "Sheet3": [HEADER, *ROWS[5:]]}
    assert read(write(sheets)) == (STOCK, [], [])


@each_format
def test_hidden_rows_get_a_warning_that_one_line_silences(write, read):
    book = write({"Stock": [*INVENTORY, Hidden(["A", "NA", 9])]})
    assert_says(read(book).warnings, "1 hidden row (line 9)", 'hidden_rows = "skip"')
    assert read(book, hidden_rows="skip") == (STOCK, [], [])
    assert read(book, hidden_rows="read") == (STOCK | {("A", "NA"): 9}, [], [])


@pytest.mark.parametrize("rest", [[ORDERS[0], *ORDERS[4:]], ORDERS[4:]], ids=["headed", "bare"])
def test_a_sheet_of_data_that_is_not_read_gets_a_warning(rest, read):
    book = xlsx({"About": [["Rows", 6]], "Orders": ORDERS[:4], "More": rest, "Items": ITEMS})
    (warning,) = read(book, "orders").warnings
    assert_says(warning, "sheet 'More' was not read", 'sheet = "Orders"', '["Orders", "More"]')
    assert read(book, "orders", sheet="Orders").warnings == []
    assert read(book, "orders", sheet=["Orders", "More"]) == read(ORDERS, "orders")


def test_a_sheet_for_each_dc(read):
    by_dc = groups_of(ROWS, 0).items()
    assert read(xlsx({dc: [r[1:] for r in (HEADER, *rows)] for dc, rows in by_dc})) == (
        STOCK,
        [],
        [],
    )


def test_a_sheet_for_an_unknown_dc_gets_a_warning(read):
    book = xlsx({dc: [["sku", "on_hand"], ["NA", 5]] for dc in "AZ"})
    assert_says(read(book).warnings, "sheet 'Z' was not read")


def test_sheets_that_share_no_key_are_one_table(site, clean):
    site.replace("items.xlsx", xlsx({"Food": ITEMS[:3], "Tools": [ITEMS[0], *ITEMS[3:]]}))
    inputs = site.read()
    assert_same_tables(inputs, clean)
    assert_says(inputs.warnings, "read as one table", 'sheet = ["Food", "Tools"]')


@pytest.mark.parametrize(
    ("book", "fault"),
    [
        (xlsx({"Stock": INVENTORY, "Stock (2)": INVENTORY}), "would count twice"),
        (xlsx({"Week 1": INVENTORY, "Week 2": INVENTORY[:4]}), "each have the columns"),
        (html({"Stock": INVENTORY})[:-60], "cut off"),
        (xml({"Stock": INVENTORY})[:-60], "not whole XML"),
        (xml({"Stock": INVENTORY}).replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
    ],
    ids=["a copy", "two weeks", "half a page", "half the XML", "entities"],
)
def test_a_doubtful_workbook_is_refused(book, fault, read):
    with pytest.raises(InputError, match=fault):
        read(book)
