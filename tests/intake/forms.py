"""The clean site's tables as ERPs and spreadsheets write them."""

import csv
import gzip
import io
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from tests.intake.sites import CLEAN, styled, text_of, workbook_of

DCS, ITEMS, LANES, ORDERS, INVENTORY = CLEAN.values()


class Form(NamedTuple):
    files: dict
    settings: str = ""

    def write(self, site):
        for name, content in self.files.items():
            site.replace(name, content)
        site.configure(self.settings)


def every(write, suffix=".csv"):
    """All five tables, each written by `write`."""
    return Form({table + suffix: write(rows) for table, rows in CLEAN.items()})


def parquet_of(rows, **types):
    frame = pl.DataFrame(dict(zip(rows[0], zip(*rows[1:], strict=True), strict=True)), strict=False)
    out = io.BytesIO()
    frame.cast(types).write_parquet(out)
    return out.getvalue()


def column_written(rows, column, write):
    place = rows[0].index(column)
    return [rows[0], *([*row[:place], write(row[place]), *row[place + 1 :]] for row in rows[1:])]


def paged(rows):
    pages = [rows[at : at + 2] for at in range(1, len(rows), 2)]
    return "\f".join(
        f"Stock report, page {number}\n" + text_of([rows[0], *page])
        for number, page in enumerate(pages, 1)
    )


def bare(rows, delimiter):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def with_note(rows, note):
    return [["note", *rows[0]], *([note, *row] for row in rows[1:])]


CONTAINERS = {
    "tsv": every(lambda rows: text_of(rows, "\t"), ".tsv"),
    "gzip": every(lambda rows: gzip.compress(text_of(rows).encode()), ".csv.gz"),
    "parquet": every(parquet_of, ".parquet"),
    "parquet of other types": Form(
        {
            "items.parquet": parquet_of(
                column_written(ITEMS, "unit_price", lambda price: Decimal(f"{price:.2f}")),
                unit_volume=pl.Float32,
            ),
            "orders.parquet": parquet_of(
                ORDERS, order_id=pl.Float64, dc=pl.Categorical, quantity=pl.Float64
            ),
        }
    ),
    "xlsx": every(lambda rows: workbook_of(Sheet1=rows), ".xlsx"),
    "xlsx with a cover and a title": every(
        lambda rows: workbook_of(Cover=[["Export"]], Data=[["Report"], [], *rows]), ".xlsx"
    ),
    "xlsx sheet by setting": Form(
        {"orders.xlsx": workbook_of(Yesterday=ORDERS[:3], Today=ORDERS)},
        '[files.orders]\nsheet = "today"',
    ),
    "tabs named xls": every(lambda rows: text_of(rows, "\t").encode("utf-16"), ".xls"),
    "tabs named txt": every(lambda rows: text_of(rows, "\t"), ".txt"),
    "several files": Form(
        {
            "orders_north.csv": ORDERS[:3],
            "Orders (1).xlsx": workbook_of(Sheet1=[ORDERS[0], *ORDERS[3:]]),
            "inventory_a.csv": INVENTORY[:3],
            "inventory_b.parquet": parquet_of([INVENTORY[0], *INVENTORY[3:]]),
        }
    ),
    "names in capitals": Form({f"{table.upper()}.CSV": rows for table, rows in CLEAN.items()}),
}
TEXT = {
    "byte-order mark": every(lambda rows: text_of(rows).encode("utf-8-sig")),
    "utf-16": every(lambda rows: text_of(rows, ending="\r\n").encode("utf-16")),
    "utf-16 with no mark": every(lambda rows: text_of(rows).encode("utf-16-be")),
    "windows-1252": every(lambda rows: text_of(rows).encode("cp1252")),
    "encoding by setting": every(lambda rows: text_of(rows).encode("cp850"))._replace(
        settings='[files]\nencoding = "cp850"'
    ),
    "crlf": every(lambda rows: text_of(rows, ending="\r\n")),
    "cr": every(lambda rows: text_of(rows, ending="\r")),
    "no last line ending": every(lambda rows: text_of(rows).rstrip()),
    "semicolons": every(lambda rows: text_of(rows, ";")),
    "bars": every(lambda rows: text_of(rows, "|")),
    "sep line": every(lambda rows: "sep=;\n" + text_of(rows, ";")),
    "all quoted": every(lambda rows: text_of(rows, quoting=csv.QUOTE_ALL)),
    "quoted line breaks": every(lambda rows: text_of(with_note(rows, "Leave at\nthe gate, or\n"))),
    "bare inch marks": every(lambda rows: bare(with_note(rows, '3" nail'), ";")),
    "backslash quotes": every(
        lambda rows: text_of(with_note(rows, 'a 3" nail, bent')).replace('""', '\\"')
    ),
}
LAYOUT = {
    "titles": every(lambda rows: "ACME Ltd\nPrinted 02.03.2026, 17:00\n\n" + text_of(rows)),
    "empty rows and columns": every(
        lambda rows: "\n,,,\n".join(text_of([["", row[0], "", *row[1:], ""]]) for row in rows)
    ),
    "totals rows": Form(
        {
            "orders.csv": [*ORDERS, ["Total", "", "", 1466]],
            "inventory.csv": [
                *INVENTORY[:3],
                ["A", "Subtotal", 60],
                *INVENTORY[3:],
                ["", "", 1772],
            ],
            "lanes.csv": [*LANES, ["Grand Total", "", 16.5, 1470.75]],
        }
    ),
    "a row of units": Form({"items.csv": [ITEMS[0], ["", "", "EUR", "%", "[m3]"], *ITEMS[1:]]}),
    "a header on each page": every(paged),
    "headers in any case and spacing": every(
        lambda rows: [[f" {name.replace('_', ' ').title()} " for name in rows[0]], *rows[1:]]
    ),
    "columns and rows in any order": every(
        lambda rows: [row[::-1] for row in (rows[0], *rows[:0:-1])]
    ),
    "a list ruled with bars": Form(
        {
            "inventory.txt": "02.03.2026  Stock list  1\n-----------------\n|dc|sku |on_hand|\n"
            "|---------------|\n"
            + "".join(f"|{dc} |{sku:4}|{units:7}|\n" for dc, sku, units in INVENTORY[1:])
            + "|* |    |   1772|\n-----------------\n"
        }
    ),
    "mapped headers": Form(
        {"orders.csv": [["Beleg", "Werk", "Material", "Menge"], *ORDERS[1:]]},
        '[columns.orders]\norder_id = "Beleg"\ndc = "werk"\nsku = "Material"\nquantity = "Menge"',
    ),
    "padded cells": every(
        lambda rows: [[f" {cell}\u00a0" for cell in row] for row in rows],
    ),
}
NUMBERS = {
    "1,234.5": every(lambda rows: text_of(rows, number=styled(",", "."))),
    "1.234,5": every(lambda rows: text_of(rows, ";", number=styled(".", ","))),
    "1 234": every(lambda rows: text_of(rows, "\t", number=styled("\u202f", ","))),
    "12.00": Form({"orders.csv": text_of(ORDERS, number="{:.2f}".format)}),
    "12,000 by setting": Form(
        {"orders.csv": text_of(ORDERS, "\t", number=lambda units: f"{units},000")},
        '[files.orders]\ndecimal_mark = ","',
    ),
    "currency signs": Form(
        {
            "items.csv": column_written(ITEMS, "unit_price", "${:,.2f}".format),
            "lanes.csv": column_written(LANES, "round_trip_cost", "{} €".format),
        }
    ),
    "percent": Form({"items.csv": column_written(ITEMS, "shortage_rate", "{:.0%}".format)}),
}
IDENTIFIERS = {
    "kept from a spreadsheet": Form({"orders.csv": column_written(ORDERS, "sku", '="{}"'.format)}),
    "zero padding by setting": Form(
        {"orders.csv": column_written(ORDERS, "sku", lambda sku: sku.zfill(18))},
        "[validation]\nignore_leading_zeros = true",
    ),
    "letter case by setting": Form(
        {"inventory.csv": text_of(INVENTORY).lower()}, "[validation]\nignore_case = true"
    ),
}
FORMS = CONTAINERS | TEXT | LAYOUT | NUMBERS | IDENTIFIERS
