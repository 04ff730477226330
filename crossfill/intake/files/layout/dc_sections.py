"""Reads an extract that has no column of DCs, but a section or a sheet for each."""

import re
from dataclasses import replace

import polars as pl

from crossfill.intake.files.dc_columns import dc_called
from crossfill.intake.files.layout.group_rows import COUNT, figures_of
from crossfill.intake.files.layout.row_words import ANY_TOTAL, NOTE
from crossfill.intake.files.layout.sums import sums_of_rows_above
from crossfill.intake.raw import RawFile


def with_dc_of_each_section(file: RawFile, dcs: frozenset[str], title: str) -> RawFile | None:
    """For a file with no `dc`: that of the heading above each row, or of its sheet's `title`."""
    has_figure = pl.any_horizontal(pl.col(figures_of(file)).is_not_null())
    first = pl.col("first")
    is_heading = ~has_figure | first.str.contains(COUNT) | (pl.col("line") < file.header_line)
    is_heading |= pl.col("line").is_in(_outline_heads(file, dcs).implode())
    rows = file.cells.with_columns(heading=pl.when(is_heading).then(first.str.replace(COUNT, "")))
    texts = rows["heading"].drop_nulls().unique()
    texts = texts.filter(~texts.str.contains(ANY_TOTAL) & ~texts.str.contains(NOTE))
    prefixes = {
        text[:at]
        for text in texts
        for at in (0, *(gap.end() for gap in re.finditer(r"[:\s]+", text)))
        if dc_called(text[at:], dcs)
    }
    titles = set(rows.filter(pl.col("line") < file.header_line)["heading"])
    # A heading of the same form may name an unknown DC, whose rows must not pass for the last's.
    named = {
        text: known or text[len(prefix) :]
        for prefix in sorted(prefixes)
        for text in texts
        if text.startswith(prefix)
        if (known := dc_called(text[len(prefix) :], dcs)) or text not in titles
    }
    default = dc_called(title, dcs)
    if not (named or default):
        return None
    given = pl.col("heading").replace_strict(named, default=None, return_dtype=pl.String)
    repeats_header = (
        pl.col("sku") == file.headers["sku"] if "sku" in file.headers else pl.lit(False)
    )
    dc = pl.when(has_figure).then(given.forward_fill().fill_null(pl.lit(default, pl.String)))
    rows = rows.with_columns(dc=dc).filter(given.is_null(), ~repeats_header.fill_null(False))
    return replace(
        file,
        form=f"{file.form}, with each row's DC from {'its heading' if named else 'its name'}",
        headers=file.headers | {"dc": "dc"},
        cells=rows.drop("heading"),
    )


def _outline_heads(file: RawFile, dcs: frozenset[str]) -> pl.Series:
    """The lines of a pivot table on which a DC stands among the SKUs, with the sum of its rows."""
    figures, first = figures_of(file), pl.col("first")
    rows = file.cells.filter(
        pl.col("line") > file.header_line,
        pl.any_horizontal(pl.col(figures).is_not_null()),
        ~first.str.contains(ANY_TOTAL),
    )
    rows = rows.with_columns(bare=first.is_in(list(dcs))).reverse()
    is_outline = (
        rows.height
        and rows["bare"][-1]
        and sums_of_rows_above(file, rows, figures).equals(rows["bare"])
    )
    return rows.filter(pl.col("bare") & bool(is_outline))["line"]
