"""Finds a table among a workbook's sheets, and says what was left unread or is hidden."""

import re
from dataclasses import replace

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.faults import some_of
from crossfill.intake.files import members
from crossfill.intake.files.dc_columns import dc_called
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.files.layout.plain_rows import plain_rows
from crossfill.intake.files.sheets.sheet import Sheet
from crossfill.intake.files.sheets.sheet_cells import read_sheet
from crossfill.intake.raw import RawFile
from crossfill.schemas.settings.files import FileFormat
from crossfill.schemas.tables import TABLES, is_nightly, key_of, required_columns


def read_workbook(
    name: str, sheets: list[Sheet], wanted: WantedColumns, file_format: FileFormat
) -> list[RawFile]:
    """Read each sheet of the table. A row's line is its number in its sheet."""
    if not sheets:
        raise InputError("it has no sheet. Export it again.")
    table, by_name = wanted.table, {sheet.name: sheet for sheet in sheets}
    if file_format.sheet is None:
        chosen = _choose(sheets, wanted)
    else:
        names = members.chosen_parts(list(by_name), file_format.sheet, table, "sheet")
        chosen = [by_name[each] for each in names]
    files: dict[str, RawFile] = {}
    header = None
    for sheet in chosen:
        try:
            if header is None or _fits(sheet, wanted) or sheet.texts.width != len(header.cells):
                number = _header_row(sheet, wanted)
                header = wanted.match(sheet.top_rows[number], number + 1)
            else:
                number = -1
            file = read_sheet(name, sheet, header, number + 1, table, file_format.hidden_rows)
            files[sheet.name] = plain_rows(file, header, wanted, file_format, sheet.name)
        except InputError as error:
            raise type(error)(
                f"sheet {sheet.name!r}: {error}" if chosen[1:] else str(error)
            ) from None
    warnings = []
    if file_format.sheet is None and not (
        members.is_series(list(files)) or _differ_in(files, ["dc"])
    ):
        if table != "orders" and _differ_in(files, key_of(table)):
            warnings.append(
                f"the sheets {some_of(list(map(repr, files)))} were read as one table. If that is "
                f"right, set {members.setting(table, list(files))}. If not, name fewer there."
            )
        else:
            files = _named_for_table(files, table)
    found = members.as_parts(name, files, were_chosen=file_format.sheet is not None)
    others = (each for each in sheets if each.name not in files)
    unread = [each.name for each in others if _may_hold(each, wanted, chosen[0].texts.width)]
    if unread and file_format.sheet is None:
        warnings.append(
            f"the data on the sheet{'s' * (len(unread) > 1)} {some_of(list(map(repr, unread)))} "
            f"was not read. If that is right, set {members.setting(table, list(files))}. To read "
            f"it too, set {members.setting(table, [*files, *unread])}."
        )
    found[0] = replace(found[0], warnings=(*found[0].warnings, *warnings))
    return found


def _choose(sheets: list[Sheet], wanted: WantedColumns) -> list[Sheet]:
    """The sheets that have the table's columns, and those that go on from one with no header."""
    fitting = [sheet for sheet in sheets if _fits(sheet, wanted)]
    fitting = [sheet for sheet in fitting if sheet.is_visible] or fitting
    fitting = [
        each for each in fitting if members.table_named(each.name) in (wanted.table, None)
    ] or fitting
    if not fitting:
        return [
            max(sheets, key=lambda each: max(map(wanted.likeness, each.top_rows), default=(0,)))
        ]
    names = {sheet.name for sheet in fitting}
    chosen: list[Sheet] = []
    for before, sheet in zip([None, *sheets], sheets, strict=False):
        follows = bool(chosen) and chosen[-1] is before and sheet.is_visible
        if sheet.name in names or (follows and _goes_on(chosen, sheet, wanted)):
            chosen.append(sheet)
    return chosen


def _fits(sheet: Sheet, wanted: WantedColumns) -> bool:
    if is_nightly(wanted.table) and dc_called(sheet.name, wanted.dcs):
        wanted = replace(wanted, supplied=wanted.supplied | {"dc"})
    return any(map(wanted.fit, sheet.top_rows))


def _goes_on(chosen: list[Sheet], sheet: Sheet, wanted: WantedColumns) -> bool:
    """Whether a sheet is next in the series, and starts with a row like the first one's rows."""
    first = chosen[0]
    if not (sheet.texts.height and members.is_series([each.name for each in (*chosen, sheet)])):
        return False
    body, start = first.top_rows[_header_row(first, wanted) + 1 :], sheet.top_rows[0]
    return (
        first.texts.width == sheet.texts.width
        and any(map(_is_figure, start))
        and all(
            not cell or any(_is_figure(cell) == _is_figure(row[place]) for row in body)
            for place, cell in enumerate(start)
        )
    )


def _is_figure(cell: str) -> bool:
    return bool(re.fullmatch(r"\W*[0-9][0-9.,]*\W*", cell))


def _differ_in(files: dict[str, RawFile], key: list[str]) -> bool:
    """Whether no two sheets share a value of the key, so that none can be another's copy."""
    if not all(name in file.headers for file in files.values() for name in key):
        return False
    values = pl.concat(
        file.cells.filter(pl.col("line") > file.header_line)
        .drop_nulls(file.headers.keys() & {*key, "sku"})
        .select(key)
        .unique()
        for file in files.values()
    )
    return values.is_unique().all()


def _named_for_table(files: dict[str, RawFile], table: str) -> dict[str, RawFile]:
    named = [name for name in files if members.table_named(name) == table or len(files) == 1]
    if not (named and members.is_series(named)) and len(named) != 1:
        raise InputError(
            f"the sheets {' and '.join(map(repr, files))} each have the columns of {table}. "
            f"Choose one with {members.setting(table, ['...'])} in crossfill.toml, or read all "
            f"with {members.setting(table, list(files))}."
        )
    return {name: files[name] for name in named}


def _may_hold(sheet: Sheet, wanted: WantedColumns, width: int) -> bool:
    """Whether a sheet has rows of data, and is neither a cover nor another of the tables."""
    if members.table_named(sheet.name) not in (wanted.table, None):
        return False
    if _fits(sheet, wanted):
        return any(map(any, sheet.top_rows[_header_row(sheet, wanted) + 1 :]))
    others = (WantedColumns(table, {}) for table in TABLES if len(required_columns(table)) > 1)
    # A cover has pairs, such as `Rows: 6`. So may a sheet that is shaped like the table.
    least = 2 if sheet.texts.width == width or sheet.texts.height > 20 else 3
    has_data = any(
        sum(map(bool, row)) >= least and any(map(_is_figure, row)) for row in sheet.top_rows
    )
    return has_data and not any(_fits(sheet, other) for other in others)


def _header_row(sheet: Sheet, wanted: WantedColumns) -> int:
    if not any(map(any, sheet.top_rows)):
        raise InputError(f"the sheet {sheet.name!r} is empty. Give it a header, even with no rows.")
    return wanted.header_among(sheet.top_rows)
