"""Reads the sheets of an xlsx or xls workbook."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import fastexcel
import polars as pl

from crossfill.errors import InputError
from crossfill.intake.files.sheets import xlsx
from crossfill.intake.files.sheets.sheet import Markings, Merge, Sheet

ERROR_CELLS = {"NA": "#N/A", "Div0": "#DIV/0!", "Name": "#NAME?"}


def excel_sheets(data: bytes, archive: zipfile.ZipFile | None) -> list[Sheet]:
    """Every sheet. An xlsx file comes with its open `archive`."""
    if archive:
        xlsx.check_extents(archive)
    old_book = cache(partial(_open_xls, data))

    def markings(name: str) -> Markings:
        with _reading():
            found = xlsx.markings_of(archive, name) if archive else _xls_markings(old_book(), name)
            if not (found.merges or found.uncalculated):
                return found
            # The columns of the cells are counted from the first that has any.
            top = book.load_sheet(name, header_row=None, n_rows=1, dtypes="string")
            columns = top.available_columns()
        start = columns[0].absolute_index if columns else 0
        return Markings(
            found.hidden_rows,
            [merge._replace(column=merge.column - start) for merge in found.merges],
            {(row, column - start): text for (row, column), text in found.uncalculated.items()},
        )

    sheets = []
    with _reading():
        book = fastexcel.read_excel(data)
        for name in book.sheet_names:
            loaded = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            texts, is_visible = _texts(loaded), loaded.visible == "visible"
            numbers = _stored_numbers(book, name, texts)
            sheets.append(Sheet(name, texts, is_visible, numbers, partial(markings, name)))
    return sheets


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (fastexcel.FastExcelError, SyntaxError) as error:
        raise InputError(
            f"it is not a workbook that can be read ({str(error).splitlines()[0]}). Save it again "
            "as xlsx with no password, or as CSV."
        ) from None


def _texts(loaded: fastexcel.ExcelSheet) -> pl.DataFrame:
    """Every cell as text. An error cell such as #N/A must not pass for an empty one."""
    if not loaded.width:
        return pl.DataFrame()
    batch, errors = loaded.to_arrow_with_errors()
    texts = pl.DataFrame(batch)
    found: dict[int, dict[int, str]] = {}
    for error in errors.errors if errors else ():
        if kind := re.search(r"Error\((\w+)\)", error.detail):
            row, column = error.offset_position
            found.setdefault(column, {})[row] = ERROR_CELLS.get(kind[1], f"#{kind[1].upper()}!")
    return texts.with_columns(
        texts.to_series(column).scatter(list(cells), list(cells.values()))
        for column, cells in found.items()
    )


def _stored_numbers(
    book: fastexcel.ExcelReader, sheet: str, texts: pl.DataFrame
) -> Callable[[int], pl.Series]:
    @cache
    def typed(dtype: fastexcel.DType) -> pl.DataFrame:
        with _reading():
            return book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=dtype).to_polars()

    def numbers(place: int) -> pl.Series:
        text, value = texts.to_series(place), typed("float").to_series(place)
        # Read as true or false, a numeric cell gives a value and a text cell none.
        stored = typed("boolean").to_series(place).is_not_null() & ~text.is_in(["true", "false"])
        # The text has nine decimals, which suits a formula's 2.9999999999999996 but not 1e-10.
        whole = text.str.contains("^(?:-?[1-9][0-9]*)$") | (value == 0)
        exact = text.zip_with(whole.fill_null(False), value.cast(pl.String))
        return exact.set(~stored.fill_null(False), None)

    return numbers


def _open_xls(data: bytes) -> Any:
    """Only xlrd tells an xls file's hidden rows. It fails in many ways on what it cannot read."""
    import xlrd

    try:
        return xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except Exception:
        return None


def _xls_markings(book: Any, name: str) -> Markings:
    if book is None or name not in book.sheet_names():
        return Markings()
    sheet = book.sheet_by_name(name)
    return Markings(
        [row for row, about in sheet.rowinfo_map.items() if about.hidden],
        [Merge(left, top, below - 1) for top, below, left, _ in sheet.merged_cells],
    )
