"""A worksheet that takes its rows as ready XML, which is several times quicker than cell by cell.

XlsxWriter still writes the styles, the shared strings and the page set-up. Every use of its private
names is in this module.
"""

import datetime
import io
import zipfile
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

from xlsxwriter.packager import Packager
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.workbook import Workbook
from xlsxwriter.worksheet import Worksheet

from crossfill.errors import InputError
from crossfill.report.formats import shortened

Cell = str | int | float | datetime.date | None
MOST_ROWS, LONGEST_TEXT = 1_048_576, 32_767
DAY_ZERO = datetime.date(1899, 12, 30)
ADVICE = "Export to CSV, JSON or Parquet instead."


class QuickWorkbook(Workbook):
    """Packs its parts loosely: XlsxWriter's own packing takes a third of a large export's time."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(io.BytesIO(), {"in_memory": True})
        self._file = file

    def _get_packager(self) -> Packager:
        return _QuickPackager(self._file)


class _QuickPackager(Packager):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__()
        self._file = file

    def _create_package(self) -> list[Any]:
        with zipfile.ZipFile(self._file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for part, name, _ in super()._create_package():
                archive.writestr(name, part.getvalue())
        return []


class RowWorksheet(Worksheet):
    """Rows are appended in order, and a cell is only ever text, a number, a date or blank."""

    def __init__(self) -> None:
        super().__init__()
        self.ready_rows: list[str] = []
        self._width = 1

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

    def append(self, rows: int, columns: Sequence[Iterable[str]]) -> None:
        """Add so many rows below the last, from columns of encoded cells."""
        done = len(self.ready_rows)
        if done + rows > MOST_ROWS:
            raise InputError(f"A workbook's sheet holds only {MOST_ROWS:,} rows. {ADVICE}")
        numbers = [str(done + row + 1) for row in range(rows)]
        pieces: list[Iterable[str]] = [repeat('<row r="'), numbers, repeat('">')]
        for place, cells in enumerate(columns):
            pieces += repeat(f'<c r="{xl_col_to_name(place)}'), numbers, cells
        self.ready_rows += map("".join, zip(*pieces, repeat("</row>"), strict=False))
        self._width = max(self._width, len(columns))

    def _write_dimension(self) -> None:
        corner = f"{xl_col_to_name(self._width - 1)}{len(self.ready_rows) or 1}"
        self.fh.write(f'<dimension ref="A1:{corner}"/>')

    def _write_sheet_data(self) -> None:
        self.fh.write(f"<sheetData>{''.join(self.ready_rows)}</sheetData>")
