"""Takes a table's cells from a sheet."""

from dataclasses import replace

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import trimmed
from crossfill.intake.faults import counted, some_of
from crossfill.intake.files.headers import Header
from crossfill.intake.files.layout.row_words import label_among
from crossfill.intake.files.sheets.sheet import Sheet
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import column_types, is_nightly


def read_sheet(
    name: str, sheet: Sheet, header: Header, header_line: int, table: str, hidden_rows: str | None
) -> RawFile:
    """The cells under a header. On line 0, it is that of the sheet before."""
    for (row, place), formula in sheet.markings.uncalculated.items():
        if place in header.read.values():
            raise InputError(
                f"line {row + 1}, column {header.cells[place]}: the formula {formula!r} was never "
                "calculated. Open the workbook in a spreadsheet and save it, or export values."
            )
    texts, types, columns = sheet.texts, column_types(table), {}
    for column, place in header.read.items():
        cells = texts.to_series(place)
        if column in types and not types[column].is_numeric():
            columns[column] = sheet.unmerged(cells, place)
            continue
        stored = sheet.stored_numbers(place)
        columns[native(column)] = stored.is_not_null()
        # A figure that is merged over several rows counts once.
        if column not in types and place not in header.dc_places.values():
            cells = sheet.unmerged(cells.set(stored.is_not_null(), None), place)
        columns[column] = stored.fill_null(cells)
    extras = texts.select(
        first=pl.coalesce(pl.all()),
        indented=trimmed(pl.nth(header.first_place)).is_null(),
        label=label_among(texts.columns) if is_nightly(table) else pl.lit(None, pl.String),
    )
    line = pl.col("line")
    rows = (
        extras.with_columns(**columns)
        .with_columns(trimmed(pl.col("first", *header.read)), flaw=pl.lit(None, pl.String))
        .with_columns(line=pl.int_range(1, pl.len() + 1))
        .filter(line != header_line, pl.col("first").is_not_null())
    )
    file = header.file_of(name, table, f"{sheet.kind} {sheet.name!r}", header_line, rows)

    is_hidden = (line - 1).is_in(sheet.markings.hidden_rows) & (line > header_line)
    hidden = rows.filter(is_hidden)["line"]
    if hidden.is_empty() or hidden_rows == "read":
        return file
    count = counted(len(hidden), "hidden row")
    if hidden_rows == "skip":
        return replace(file, cells=rows.filter(~is_hidden), form=f"{file.form}, less {count}")
    warning = (
        f"the sheet {sheet.name!r} has {count} (line "
        f"{some_of(list(map(str, hidden.head(5))), len(hidden))}), read like the others. Under "
        f'[files.{table}], set hidden_rows = "skip" to leave out what is hidden, or '
        'hidden_rows = "read" to count it.'
    )
    return replace(file, warnings=(*file.warnings, warning))
