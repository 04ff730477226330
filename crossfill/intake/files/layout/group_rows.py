"""Takes out the rows that head or close a group. The figures must show that a row is one."""

from dataclasses import replace

import polars as pl

from crossfill.intake.faults import counted
from crossfill.intake.files.dc_columns import figure_of
from crossfill.intake.files.layout.sums import summing_rows
from crossfill.intake.raw import RawFile

COUNT = r" ?\(([0-9]{1,9})(?: \w+)?\)$"
"""How many rows a group has, as Odoo and others put it after the group's name."""
KEYS = ("dc", "sku")


def figures_of(file: RawFile) -> list[str]:
    """The column that counts the units, or else those that it may be computed from."""
    figure = figure_of(file.table)
    return [figure] if figure in file.headers else list(file.others.values())


def without_group_rows(file: RawFile) -> RawFile:
    """Drop group headers and unlabelled subtotals. Rows with no DC or SKU take their header's."""
    keys = [key for key in KEYS if key in file.headers]
    names = keys if len(keys) == len(KEYS) else [*keys, *file.others.values()]
    figures = figures_of(file)
    if not (names and figures) or not any(file.cells[name].has_nulls() for name in names):
        return file
    first = pl.col("first")
    filled = pl.sum_horizontal(pl.col(names).is_not_null())
    has_figure = pl.any_horizontal(pl.col(figures).is_not_null())
    is_partial = filled < len(names)
    lacks_key = is_partial & (len(keys) == len(KEYS))
    is_total = pl.col("label").is_not_null() if "label" in file.cells.columns else pl.lit(False)
    is_row = (pl.col("line") > file.header_line) & ((filled > 0) | first.is_not_null() | has_figure)

    def marked(rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.with_columns(
            count=pl.when(is_partial).then(first).str.extract(COUNT).cast(pl.Float64),
            total=is_total & is_partial,
        )
        return rows.with_columns(
            counted=pl.col("count").is_not_null(),
            alone=~has_figure & (filled == 1) & lacks_key & ~pl.col("total"),
        ).with_columns(item=~pl.any_horizontal("counted", "alone", "total") & has_figure)

    may_group = pl.any_horizontal("counted", "alone") | (pl.col("item") & lacks_key)
    if marked(file.cells.filter(is_row & is_partial)).filter(may_group).is_empty():
        return file

    rows = marked(file.cells.filter(is_row))
    heads, feet = (
        summing_rows(file, rows, figures) if len(keys) == len(KEYS) else [rows["item"] & False] * 2
    )
    rows = rows.with_columns(item=pl.col("item") & ~heads & ~feet)
    rows = rows.with_columns(head=_counts_its_rows(rows) | _names_its_rows(rows, keys) | heads)
    dropped = rows.filter(pl.col("head") | feet)["line"]
    if dropped.is_empty():
        return file
    cells = pl.concat(
        [
            file.cells.filter(pl.col("line") <= file.header_line),
            _with_names_of_heads(rows, keys)
            .filter(~(rows["head"] | feet))
            .select(file.cells.columns),
        ]
    )
    form = f"{file.form}, less {counted(len(dropped), 'group row')}"
    return replace(file, cells=cells, form=form)


def _counts_its_rows(rows: pl.DataFrame) -> pl.Series:
    """Headers like `DC1 (2)`, whose count of rows ends where another group or the table does."""
    seen = rows["item"].cum_sum().cast(pl.Float64)
    ends = pl.concat([seen.filter(~rows["item"]), seen.tail(1)])
    return (seen + rows["count"]).is_in(ends.implode()).fill_null(False)


def _names_its_rows(rows: pl.DataFrame, keys: list[str]) -> pl.Series:
    """Headers with no figure, above a row that has the same DC or SKU, or leaves it out."""
    name = pl.coalesce(keys).str.replace(r"^[^:]+: *", "") if keys else pl.lit(None, pl.String)
    below = [pl.when("item").then(key).shift(-1) for key in keys]
    fits = [
        name.str.contains(cell, literal=True)
        | (cell == pl.col(key))
        | (cell.is_null() & pl.col(key).is_not_null())
        for key, cell in zip(keys, below, strict=True)
    ]
    heads = pl.col("alone") & pl.col("item").shift(-1) & pl.any_horizontal(False, *fits)
    return rows.select(heads.fill_null(False)).to_series()


def _with_names_of_heads(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Fill in a DC or a SKU that only the headers give."""
    for key in keys:
        if rows.filter("item")[key].count() == 0:
            name = pl.coalesce(key, "first").str.replace(COUNT, "").str.replace(r"^[^:]+: +", "")
            of_group = pl.when("head").then(name).forward_fill()
            rows = rows.with_columns(pl.when("item").then(of_group).otherwise(key).alias(key))
    return rows
