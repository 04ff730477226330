"""Reads one sheet of an Excel workbook."""

import io
import re
import zipfile

import fastexcel
import polars as pl

from crossfill.errors import InputError
from crossfill.intake.files import limits
from crossfill.intake.files.formulas import column_number, uncalculated_formulas
from crossfill.intake.files.headers import SEARCHED_ROWS, Header, WantedColumns, simplified, trimmed
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import column_types

ERROR_CELLS = {"NA": "#N/A", "Div0": "#DIV/0!", "Name": "#NAME?"}


def read_workbook(name: str, data: bytes, wanted: WantedColumns, sheet: str | None) -> RawFile:
    """Read a sheet's cells. A row's line is its number in the sheet."""
    try:
        if data.startswith(b"PK"):
            _check_limits(data)
        book = fastexcel.read_excel(data)
        sheet, texts = _choose_sheet(book, wanted, sheet)
        rows = _top_rows(texts)
        if not any(map(any, rows)):
            raise InputError(f"the sheet {sheet!r} is empty. Give it a header, even with no rows.")
        number = wanted.header_among(rows)
        header = wanted.match(rows[number], number + 1)
        columns = {column: texts.to_series(place) for column, place in header.places.items()}
        types = column_types(wanted.table)
        numeric = {name: at for name, at in header.places.items() if types[name].is_numeric()}
        columns |= _stored_numbers(book, sheet, texts, numeric)
        if data.startswith(b"PK") and (formulas := uncalculated_formulas(data, sheet)):
            _refuse_formulas(formulas, book.load_sheet(sheet, header_row=None, n_rows=1), header)
    except (fastexcel.FastExcelError, zipfile.BadZipFile) as error:
        raise InputError(
            f"it is not a workbook that can be read ({str(error).splitlines()[0]}). Save it again "
            "as xlsx with no password, or as CSV."
        ) from None
    cells = (
        pl.DataFrame(columns)
        .with_columns(first=texts.select(pl.coalesce(pl.all())).to_series())
        .with_columns(trimmed(pl.col("first", *header.places)), flaw=pl.lit(None, pl.String))
        .with_columns(line=pl.int_range(1, pl.len() + 1))
        .filter(pl.col("line") != number + 1)
    )
    form = f"sheet {sheet!r}"
    warnings = tuple(header.warnings)
    return RawFile(name, wanted.table, form, header.names, number + 1, cells, warnings=warnings)


def _choose_sheet(
    book: fastexcel.ExcelReader, wanted: WantedColumns, chosen: str | None
) -> tuple[str, pl.DataFrame]:
    names = book.sheet_names
    setting = f'sheet = "..." under [files.{wanted.table}] in crossfill.toml'
    if chosen is not None:
        for name in names:
            if name.strip().casefold() == chosen.strip().casefold():
                return name, _texts(book, name)
        listed = ", ".join(map(repr, names))
        raise InputError(f"it has no sheet {chosen!r}. Choose from {listed} with {setting}.")
    sheets = {name: _texts(book, name) for name in names}
    likeness = {
        name: max(map(wanted.likeness, _top_rows(texts)), default=(0, 0, 0))
        for name, texts in sheets.items()
    }
    fitting = [name for name in names if any(map(wanted.fit, _top_rows(sheets[name])))]
    if len(fitting) > 1:
        named = [name for name in fitting if simplified(name).startswith(wanted.table)]
        if len(named) != 1:
            raise InputError(
                f"the sheets {' and '.join(map(repr, fitting))} each have the columns of "
                f"{wanted.table}. Choose one with {setting}, or save each as a file of its own."
            )
        fitting = named
    name = fitting[0] if fitting else max(names, key=likeness.__getitem__)
    return name, sheets[name]


def _refuse_formulas(
    formulas: dict[tuple[int, int], str], sheet: fastexcel.ExcelSheet, header: Header
) -> None:
    """Refuse the sheet if one of these formulas is in a column that is read."""
    start = sheet.available_columns()[0].absolute_index
    names = {start + place: header.cells[place] for place in header.places.values()}
    for (row, column), formula in formulas.items():
        if column in names:
            raise InputError(
                f"line {row + 1}, column {names[column]}: the formula {formula!r} was never "
                "calculated. Open the workbook in a spreadsheet and save it, or export values."
            )


def _top_rows(texts: pl.DataFrame) -> list[list[str]]:
    return [list(row) for row in texts.head(SEARCHED_ROWS).fill_null("").iter_rows()]


def _texts(book: fastexcel.ExcelReader, sheet: str) -> pl.DataFrame:
    """Every cell as text. An error cell such as #N/A must not pass for an empty one."""
    loaded = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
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
    book: fastexcel.ExcelReader, sheet: str, texts: pl.DataFrame, places: dict[str, int]
) -> dict[str, pl.Series]:
    """Numeric cells at full precision, and flags that tell them from text that looks alike."""
    if not places:
        return {}
    values = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="float").to_polars()
    # Read as true or false, a numeric cell gives a value and a text cell none.
    flags = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    columns = {}
    for name, place in places.items():
        text, value = texts.to_series(place), values.to_series(place)
        stored = flags.to_series(place).is_not_null() & ~text.is_in(["true", "false"])
        # The text has nine decimals, which suits a formula's 2.9999999999999996 but not 1e-10.
        whole = text.str.contains("^-?[1-9][0-9]*$")
        columns[name] = value.cast(pl.String).zip_with((stored & ~whole).fill_null(False), text)
        columns[native(name)] = stored.fill_null(False)
    return columns


def _check_limits(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        for member in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                limits.check_sheet(*_extent(archive, member))


def _extent(archive: zipfile.ZipFile, member: str) -> tuple[int, int]:
    """A sheet's rows and columns: as declared, or if that is too many, as they are filled."""
    with archive.open(member) as sheet:
        chunk = sheet.read(1 << 20)
        declared = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', chunk)
        if declared and int(declared[2]) * column_number(declared[1]) <= limits.SHEET_CELLS:
            return int(declared[2]), column_number(declared[1])
        rows = columns = 0
        while chunk and rows * columns <= limits.SHEET_CELLS:
            if filled := re.findall(rb'c r="([A-Z]+)(\d+)"[^>/]*>', chunk):
                rows = max(rows, int(filled[-1][1]))
                columns = max(columns, *map(column_number, {letters for letters, _ in filled}))
            chunk = sheet.read(1 << 20)
        return rows, columns
