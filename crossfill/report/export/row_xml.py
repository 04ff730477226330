"""A worksheet that takes its rows as ready XML, which is several times quicker than cell by cell.

XlsxWriter still writes the styles, the shared strings and the page set-up. Every use of its private
names is in this module.
"""

import datetime
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from crossfill.errors import InputError
from crossfill.report.formats import shortened

Cell = str | int | float | datetime.date | None
MOST_ROWS, LONGEST_TEXT = 1_048_576, 32_767
DAY_ZERO = datetime.date(1899, 12, 30)
ADVICE = "Export to CSV, JSON or Parquet instead."


class RowWorksheet(Worksheet):
    """Rows are appended in order, and a cell is only ever text, a number, a date or blank."""

    def __init__(self) -> None:
        super().__init__()
        self.ready_rows: list[str] = []
        self._openings: list[str] = []

    def encode(self, cell: Cell, look: Any) -> str:
        """The cell's XML after its address. It serves for the same value anywhere in the book."""
        style = f'" s="{look._get_xf_index()}"'
        if cell is None:
            return f"{style}/>"
        if isinstance(cell, str):
            if len(cell.encode("utf-16-le")) > 2 * LONGEST_TEXT:
                raise InputError(
                    f"{shortened(cell, 40)!r} does not fit in a workbook's cell, which holds "
                    f"{LONGEST_TEXT:,} characters. {ADVICE}"
                )
            return f'{style} t="s"><v>{self.str_table._get_shared_string_index(cell)}</v></c>'
        number = (cell - DAY_ZERO).days if isinstance(cell, datetime.date) else cell
        return f"{style}><v>{number:.16G}</v></c>"

    def append(self, encoded: Sequence[str]) -> None:
        """Add a row of encoded cells below the last."""
        if len(self.ready_rows) == MOST_ROWS:
            raise InputError(f"A workbook's sheet holds only {MOST_ROWS:,} rows. {ADVICE}")
        while len(self._openings) < len(encoded):
            self._openings.append(f'<c r="{xl_col_to_name(len(self._openings))}')
        row = str(len(self.ready_rows) + 1)
        cells = [start + row + rest for start, rest in zip(self._openings, encoded, strict=False)]
        self.ready_rows.append(f'<row r="{row}">{"".join(cells)}</row>')

    def _write_dimension(self) -> None:
        corner = f"{xl_col_to_name(max(len(self._openings) - 1, 0))}{len(self.ready_rows) or 1}"
        self.fh.write(f'<dimension ref="A1:{corner}"/>')

    def _write_sheet_data(self) -> None:
        self.fh.write(f"<sheetData>{''.join(self.ready_rows)}</sheetData>")
