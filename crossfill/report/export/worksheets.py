"""Writes a worksheet row by row, so that text stays text and any DC can name a sheet."""

import datetime
import io
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import polars as pl

from crossfill.report.export.row_xml import Cell, QuickWorkbook, RowWorksheet
from crossfill.report.formats import printable, shortened

LONGEST_SHEET_NAME = 31
A4 = 9

STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 16},
    "caption": {"bold": True, "font_size": 12},
    "heading": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "band": {"bold": True, "bg_color": "#e2e7ec"},
    "line": {"bottom": 1, "bottom_color": "#c5ccd3", "text_wrap": True, "valign": "top"},
    "total": {"bold": True, "top": 1},
}


def sheet_names(names: Iterable[str], reserved: Iterable[str]) -> list[str]:
    """For each name, one that Excel accepts and that no other sheet has, whatever its case."""
    taken = {name.casefold() for name in (*reserved, "History")}
    chosen = []
    for name in names:
        letters = "".join(letter if _suits_a_sheet(letter) else "_" for letter in name)
        stem = letters.strip() or "DC"
        candidate, number = stem[:LONGEST_SHEET_NAME].rstrip(), 1
        while candidate.casefold() in taken:
            number += 1
            suffix = f" ({number})"
            candidate = stem[: LONGEST_SHEET_NAME - len(suffix)] + suffix
        taken.add(candidate.casefold())
        chosen.append(candidate)
    return chosen


def _suits_a_sheet(letter: str) -> bool:
    """Excel counts a letter beyond 16 bits twice, and formulas that name a sheet trip on marks."""
    is_word = ord(letter) <= 0xFFFF and unicodedata.category(letter)[0] in "LMN"
    return is_word or letter in " -.&()"


class Book:
    """A workbook in memory, with one format for each look that its cells have."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[str, str, bool], Any] = {}
        self.encoders: dict[tuple[str, str | None], Callable[[Cell], str]] = {}
        """By style and number format. Each remembers its values, for all the sheets."""

    def format(self, cell: Cell, style: str, number: str | None) -> Any:
        """How to show a cell. Text in a column of figures is set flush right."""
        if isinstance(cell, int | float):
            key = style, number or "General", False
        elif isinstance(cell, datetime.date):
            key = style, "yyyy-mm-dd", False
        else:
            key = style, "@", bool(number)
        if key not in self._formats:
            extra = {"num_format": key[1]} | ({"align": "right"} if key[2] else {})
            self._formats[key] = self.workbook.add_format(STYLES[style] | extra)
        return self._formats[key]


@contextmanager
def new_book(buffer: io.BytesIO, title: str) -> Iterator[Book]:
    """A workbook that is in `buffer` once the block has ended."""
    with QuickWorkbook(buffer) as workbook:
        workbook.set_properties({"title": printable(title)})
        yield Book(workbook)


class Sheet:
    """A worksheet that is filled from the top. No cell of it is ever a formula or a link."""

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.worksheet = book.workbook.add_worksheet(name, RowWorksheet)
        self._book = book
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    @property
    def row(self) -> int:
        """The number of the next row, from 0."""
        return len(self.worksheet.ready_rows)

    def set_up_printing(self, header: str) -> None:
        """One page wide, with `header` and the page's number on every page."""
        sheet = self.worksheet
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.5, right=0.5, top=0.75, bottom=0.7)
        sheet.set_header("&L" + shortened(printable(header), 120).replace("&", "&&"))
        sheet.set_footer("&RPage &P of &N")
        sheet.hide_gridlines(2)

    def add(
        self, cells: Sequence[Cell], style: str = "plain", numbers: Sequence[str | None] = ()
    ) -> None:
        """Append a row. `numbers` has the number format of each column of figures."""
        self.add_columns([[cell] for cell in cells], style, numbers or [None] * len(cells))

    def add_columns(
        self, columns: Sequence[Sequence[Cell]], style: str, numbers: Sequence[str | None]
    ) -> None:
        """Append rows that look alike, given column by column. No column makes one empty row."""
        encoders = [self._encoder(style, number) for number in numbers]
        encoded = [map(*pair) for pair in zip(encoders, columns, strict=True)]
        self.worksheet.append(len(columns[0]) if columns else 1, encoded)

    def _encoder(self, style: str, number: str | None) -> Callable[[Cell], str]:
        book = self._book
        if (style, number) not in book.encoders:
            book.encoders[style, number] = cache(
                lambda cell: self.worksheet.encode(cell, book.format(cell, style, number))
            )
        return book.encoders[style, number]


def table_sheet(book: Book, name: str, table: pl.DataFrame) -> Sheet:
    """A sheet for programs to read: the headings in its first row, and then the table's rows."""
    sheet = Sheet(book, name, [_width(column) for column in table])
    numbers = ["General" if kind.is_numeric() else None for kind in table.dtypes]
    sheet.add(table.columns, "band", numbers)
    sheet.add_columns([column.to_list() for column in table], "plain", numbers)
    sheet.worksheet.freeze_panes(1, 0)
    return sheet


def _width(column: pl.Series) -> int:
    if column.dtype != pl.String:
        return max(len(column.name), 9) + 2
    longest = max(column.str.len_chars().drop_nulls().unique(), default=0)
    return min(max(len(column.name), longest), 40) + 4
