"""Input past a limit is refused before it is loaded."""

import gzip
import io
import os
from pathlib import Path

import pytest
import xlsxwriter

from crossfill.errors import InputError
from crossfill.intake.files import limits
from tests.intake.forms import ORDERS, parquet_of
from tests.intake.sites import assert_says, text_of, workbook_of

TEXT = text_of(ORDERS).encode()


def test_file_size(site):
    os.truncate(site.path("orders.csv"), limits.FILE_BYTES + 1)
    assert_says(site.refusal(), "orders.csv", "limit of 2,000,000,000", "split it")


@pytest.mark.parametrize(
    "data",
    [gzip.compress(TEXT), workbook_of(Sheet1=ORDERS), parquet_of(ORDERS)],
    ids=["gzip", "xlsx", "parquet"],
)
def test_unpacked_size(data, judge, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 50)
    with pytest.raises(InputError, match="unpacks to more than the limit of 50 bytes"):
        judge("orders", data)


@pytest.mark.parametrize(
    "data",
    [TEXT, TEXT.replace(b"\n", b"\r"), gzip.compress(TEXT), parquet_of(ORDERS)],
    ids=["lf", "cr", "gzip", "parquet"],
)
def test_rows(data, judge, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 6)
    assert judge("orders", data)[0].height == 6
    monkeypatch.setattr(limits, "ROWS", 5)
    with pytest.raises(InputError, match="limit of 5 rows"):
        judge("orders", data)


def test_line_length(judge):
    row = b",A,NA,1\n".rjust(limits.LINE_BYTES + 1, b"x")
    assert judge("orders", TEXT + row)[0].height == 7
    with pytest.raises(InputError, match="line 8 is longer than the limit of 1,000,000"):
        judge("orders", TEXT + b"x" + row)


def test_a_stray_cell_in_the_far_corner_of_a_sheet(judge):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ORDERS[0])
        sheet.write("XFD1048576", "x")
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        judge("orders", out.getvalue())


def test_the_docs_state_each_limit():
    page = (Path(__file__).parents[3] / "docs" / "inputs.md").read_text(encoding="utf-8")
    stated = {
        "File size": limits.FILE_BYTES,
        "Unpacked size": limits.UNPACKED_BYTES,
        "Rows": limits.ROWS,
        "Line length": limits.LINE_BYTES,
        "Sheets or members": limits.PARTS,
        "Sheet": limits.SHEET_CELLS,
    }
    assert_says(page, *(f"| {name} | {limit:,}" for name, limit in stated.items()))
