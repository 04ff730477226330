"""One small clean site, and the means to write its tables again in other forms."""

import csv
import io

import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

from crossfill.errors import InputError
from crossfill.intake import read_night

NIGHT = "extracts/2026-03-02"
SETTINGS = """\
[costs]
handling_per_unit = 1.0
holding_rate_per_year = 0.25

[trucks]
volume = 6.0
window_hours = 6.0
"""
CLEAN = {
    "dcs": [["dc", "name"], ["A", "Köln"], ["B", "Düsseldorf"], ["C", "Liège"]],
    "items": [
        ["sku", "name", "unit_price", "shortage_rate", "unit_volume"],
        ["0870", "Café crème", 1234.5, 0.2, 0.4],
        ["1E5", '12" pipe', 150, 0.3, 0.6],
        ["NA", "Bolt, large", 19.99, 0.25, 0.002],
        ["NULL", "Nut", 80, 0.5, 0.001],
    ],
    "lanes": [
        ["dc_a", "dc_b", "round_trip_hours", "round_trip_cost"],
        ["A", "B", 5.5, 100],
        ["A", "C", 7, 1300.75],
        ["B", "C", 4, 70],
    ],
    "orders": [
        ["order_id", "dc", "sku", "quantity"],
        ["1", "A", "0870", 40],
        ["1", "A", "1E5", 30],
        ["2", "B", "0870", 80],
        ["3", "B", "NA", 1234],
        ["4", "C", "1E5", 70],
        ["4", "C", "NULL", 12],
    ],
    "inventory": [
        ["dc", "sku", "on_hand"],
        ["A", "0870", 20],
        ["A", "1E5", 40],
        ["B", "0870", 40],
        ["B", "1E5", 90],
        ["B", "NULL", 12],
        ["C", "0870", 70],
        ["C", "NA", 1500],
    ],
}


def text_of(rows, delimiter=",", *, ending="\n", number=str, quoting=csv.QUOTE_MINIMAL):
    """Rows as delimited text, with each number written by `number`."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(
        [number(cell) if isinstance(cell, int | float) else cell for cell in row] for row in rows
    )
    return out.getvalue()


def styled(group, mark):
    """Writes numbers with that thousands separator and decimal mark."""
    return lambda number: f"{number:,}".translate({ord(","): group, ord("."): mark})


def workbook_of(**sheets):
    """An xlsx file with those sheets of rows."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd.mm.yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


class Site:
    """The clean site in a folder, to be changed one file at a time."""

    def __init__(self, folder):
        self.folder = folder
        (folder / NIGHT).mkdir(parents=True)
        self.configure("")
        for table, rows in CLEAN.items():
            self.add(f"{table}.csv", rows)

    def path(self, name):
        nightly = name.lower().lstrip("~$").startswith(("orders", "inventory"))
        return self.folder / (NIGHT if nightly else "") / name

    def add(self, name, content):
        """Write a file of rows, text or bytes beside the others."""
        content = text_of(content) if isinstance(content, list) else content
        self.path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    def replace(self, name, content):
        """Write a file in place of its table's clean one."""
        table = next(table for table in CLEAN if name.lower().startswith(table))
        self.path(f"{table}.csv").unlink(missing_ok=True)
        self.add(name, content)

    def append(self, table, text):
        self.add(f"{table}.csv", text_of(CLEAN[table]) + text)

    def configure(self, more):
        self.add("crossfill.toml", SETTINGS + more)

    def read(self):
        return read_night(self.folder)

    def refusal(self):
        with pytest.raises(InputError) as error:
            self.read()
        return str(error.value)


def assert_same_tables(inputs, clean):
    """All that a plan is made from is the same."""
    for name in (*CLEAN, "frozen_positions", "rejected_rows"):
        assert_frame_equal(
            getattr(inputs, name), getattr(clean, name), check_row_order=False, check_exact=True
        )
    assert inputs.frozen_dcs == clean.frozen_dcs


def assert_says(message, *parts):
    text = message if isinstance(message, str) else "\n".join(message)
    assert [part for part in parts if part not in text] == [], text
