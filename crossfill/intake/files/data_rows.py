"""Tells a file's data from what reports put around it: titles, totals, page headers and notes."""

import math

import polars as pl

from crossfill.intake.cells.numbers import MARKS, Numbers, numeric_columns
from crossfill.intake.files.layout.row_words import ANY_TOTAL, NAMED_TOTAL, NOTE, TOTAL
from crossfill.intake.raw import RawFile
from crossfill.schemas.tables import TABLES, is_nightly, key_of, required_columns


def listed(column: str) -> str:
    """The name of the column that holds the listed identifier that a cell names, or null."""
    return f"{column} as listed"


def data_rows(file: RawFile, rows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """The rows that are meant as data, good or bad, and warnings about the others.

    A row whose DC and SKU are both listed is always data, whatever it looks like.
    """
    keys = _keys(file)
    known = [
        pl.col(listed(key)).is_not_null() if listed(key) in rows.columns else pl.lit(False)
        for key in keys
    ]
    suspects = rows.filter(~pl.all_horizontal(known) | pl.col("flaw").is_not_null())
    if suspects.is_empty():
        return rows, []
    first, line = pl.col("first"), pl.col("line")
    is_title = line < file.header_line
    incomplete = pl.any_horizontal(pl.col(required_columns(file.table)).is_null())
    incomplete |= pl.col("flaw").is_not_null()
    # A row of dcs is complete with one cell, as a title or a note is.
    sparse = incomplete | pl.lit(len(required_columns(file.table)) == 1)
    references = [listed(column) for column in file.headers if listed(column) in rows.columns]
    foreign = ~pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in references))
    empty = pl.all_horizontal(pl.col(*file.headers, "flaw").is_null())
    header = pl.all_horizontal(
        pl.col(key).str.to_lowercase() == file.headers[key].lower() for key in keys
    )
    rule = pl.all_horizontal(pl.col(keys).str.contains("^[-=_]{2,}$"))
    # An override may start with its own note.
    note = (incomplete | (sparse & (pl.col(keys[0]) == first))) & foreign & first.str.contains(NOTE)
    other = is_title | empty | header | rule | note | (_is_units_row(file) & foreign)
    if suspects.select(header.any()).item():
        pattern = first.str.replace_all("[0-9]+", "0")
        other |= sparse & foreign & pattern.is_in(pattern.filter(is_title).implode())
    marked = suspects.select("line", other=other, total=_is_total(file, known, incomplete))
    rows = _without(rows, marked.filter("other")["line"])
    totals = rows.filter(line.is_in(marked.filter("total")["line"].implode()))
    rows = _without(rows, totals["line"])

    rows, warnings = _without_footer(file, rows, sparse & foreign)
    if rows.height > 1 and _may_be_total(file, rows.tail(1)):
        if not numeric_columns(file) or _adds_up(file, rows):
            rows = rows.head(-1)
    elif is_nightly(file.table) and totals.height == 1:
        warnings += _check_total(file, rows, totals)
    return rows, warnings


def _keys(file: RawFile) -> list[str]:
    """The columns that say what a row is about, and that every row must fill."""
    return [key for key in key_of(file.table) if key in required_columns(file.table)]


def _without(rows: pl.DataFrame, lines: pl.Series) -> pl.DataFrame:
    return rows if lines.is_empty() else rows.filter(~pl.col("line").is_in(lines.implode()))


def _is_units_row(file: RawFile) -> pl.Expr:
    """A row right under the header with no identifier and no figure, only `pcs` or `[m3]`."""
    unnamed = (pl.col(key).fill_null("-") == "-" for key in _keys(file))
    wordy = [
        ~pl.col(column).fill_null("").str.contains(r"^\W*[0-9]") for column in numeric_columns(file)
    ]
    under_header = pl.col("line") == file.header_line + 1
    is_whole = pl.col("flaw").is_null()
    return pl.all_horizontal(under_header, is_whole, *unnamed, *wordy) & bool(wordy)


def _is_total(file: RawFile, known: list[pl.Expr], incomplete: pl.Expr) -> pl.Expr:
    """A row labelled as a total. The SKU `TOTAL 5W30` and the customer `Total Wine` are not."""
    keys = _keys(file)
    unlisted = [pl.when(~is_known).then(key) for key, is_known in zip(keys, known, strict=True)]
    labelled = pl.any_horizontal(cell.str.contains(TOTAL) for cell in unlisted)
    named = pl.any_horizontal(cell.str.contains(NAMED_TOTAL) for cell in unlisted)
    key_is_empty = pl.col(keys).is_null()
    anywhere = pl.col("first", *file.headers)
    return (
        (labelled & (incomplete | pl.lit(len(keys) > 1)))
        | (named & pl.any_horizontal(key_is_empty))
        | (pl.any_horizontal(key_is_empty) & pl.col("first").str.contains(TOTAL))
        | (pl.all_horizontal(key_is_empty) & pl.any_horizontal(anywhere.str.contains(ANY_TOTAL)))
    )


def _without_footer(
    file: RawFile, rows: pl.DataFrame, stray: pl.Expr
) -> tuple[pl.DataFrame, list[str]]:
    """Drop sentences that stand alone below the table, after a gap."""
    alone = pl.sum_horizontal(pl.col(*file.headers).is_not_null()) <= 1
    words = 2 if len(required_columns(file.table)) > 1 else 4
    is_sentence = stray & alone & (pl.col("first").str.count_matches(" ") >= words - 1)
    end = rows.tail(10).with_columns(
        sentence=is_sentence.fill_null(False).cum_min(reverse=True), gap=pl.col("line").diff() > 1
    )
    notes = end.filter("sentence").filter(pl.col("gap").cum_max())
    warnings = [
        f"{file.name}, line {line}: {text!r} was skipped as a note below the table."
        for line, text in notes.select("line", "first").iter_rows()
    ]
    return _without(rows, notes["line"]), warnings


def _may_be_total(file: RawFile, row: pl.DataFrame) -> bool:
    """Whether a last row has no identifiers, or is an item or a DC called `Total`."""
    keys = _keys(file)
    unnamed = pl.all_horizontal(pl.col(keys).is_null()) & bool(numeric_columns(file))
    labelled = pl.col(keys[0]).str.contains(TOTAL) & (len(keys) == 1)
    return bool(row.select(unnamed | labelled).item())


def _adds_up(file: RawFile, rows: pl.DataFrame) -> bool:
    """Whether, in either style, some figure of the last row is the sum of those above it."""
    numbers = Numbers(file, rows)
    columns = (numbers.values(column, mark) for column in numeric_columns(file) for mark in MARKS)
    return any(
        values[-1] is not None and math.isclose(values[-1], values.head(-1).sum(), abs_tol=0.005)
        for values in columns
    )


def _check_total(file: RawFile, rows: pl.DataFrame, total: pl.DataFrame) -> list[str]:
    """A lone total that differs from its rows hints at a filtered or damaged export."""
    column = next(c for c in numeric_columns(file) if not TABLES[file.table].columns[c].nullable)
    line, stated = total.select("line", column).row(0)
    if stated is None or _adds_up(file, pl.concat([rows, total])):
        return []
    return [
        f"{file.name}, line {line}: the total {stated!r} is not the sum of the rows. "
        "Check that the export is whole."
    ]
