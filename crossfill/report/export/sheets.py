"""Writes a worksheet row by row, so that text stays text and any DC can name a sheet."""

import datetime
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from crossfill.errors import InputError
from crossfill.report.formats import printable, shortened

Cell = str | int | float | datetime.date | None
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


class Sheet:
    """A worksheet that is filled from the top. No cell of it is ever a formula or a link."""

    def __init__(self, workbook: Any, name: str, widths: Sequence[float]) -> None:
        self.worksheet = workbook.add_worksheet(name)
        self.row = 0
        self._workbook = workbook
        self._formats: dict[tuple[str, str, bool], Any] = {}
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def set_up_printing(self, header: str) -> None:
        """One page wide, with `header` and the page's number on every page."""
        sheet = self.worksheet
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.5, right=0.5, top=0.75, bottom=0.7)
        sheet.set_header("&L" + shortened(printable(header), 100).replace("&", "&&"))
        sheet.set_footer("&RPage &P of &N")
        sheet.hide_gridlines(2)

    def add(
        self,
        cells: Sequence[Cell],
        style: str = "plain",
        numbers: Sequence[str | None] = (),
    ) -> None:
        """Append a row. `numbers` has the number format of each column of figures."""
        for column, cell in enumerate(cells):
            number = numbers[column] if numbers else None
            if isinstance(cell, str):
                self._write_text(column, cell, self._format(style, "@", bool(number)))
            elif isinstance(cell, datetime.date):
                look = self._format(style, "yyyy-mm-dd", False)
                self.worksheet.write_datetime(self.row, column, cell, look)
            elif cell is not None:
                look = self._format(style, number or "General", False)
                self.worksheet.write_number(self.row, column, cell, look)
            elif style != "plain":
                self.worksheet.write_blank(self.row, column, None, self._format(style, "@", False))
        self.row += 1

    def _write_text(self, column: int, text: str, look: Any) -> None:
        if self.worksheet.write_string(self.row, column, text, look):
            raise InputError(
                f"{shortened(text, 40)!r} does not fit in a workbook, which holds 1,048,576 rows "
                "and 32,767 characters in a cell. Export to CSV, JSON or Parquet instead."
            )

    def _format(self, style: str, number: str, flush_right: bool) -> Any:
        key = style, number, flush_right
        if key not in self._formats:
            extra = {"num_format": number} | ({"align": "right"} if flush_right else {})
            self._formats[key] = self._workbook.add_format(STYLES[style] | extra)
        return self._formats[key]
