"""Takes out the rows that head or close a group. The figures must show that a row is one."""

import re
from dataclasses import replace

import polars as pl

from crossfill.intake.cells.numbers import MARKS, Numbers
from crossfill.intake.faults import counted
from crossfill.intake.files.layout.dc_columns import dc_called, figure_of
from crossfill.intake.files.layout.labels import ANY_TOTAL, NOTE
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
    body = file.cells.filter(pl.col("line") > file.header_line)
    figures = figures_of(file)
    if not (names and figures) or not any(body[name].has_nulls() for name in names):
        return file
    first = pl.col("first")
    filled = pl.sum_horizontal(pl.col(names).is_not_null())
    has_figure = pl.any_horizontal(pl.col(figures).is_not_null())
    is_partial = (filled < len(names)) & first.is_not_null()
    lacks_key = is_partial & (len(keys) == len(KEYS))
    is_total = pl.col("label").is_not_null() if "label" in body.columns else pl.lit(False)
    rows = body.filter((filled > 0) | first.is_not_null()).with_columns(
        count=pl.when(is_partial).then(first).str.extract(COUNT).cast(pl.Float64),
        total=is_total & is_partial,
    )
    stands_alone = ~has_figure & (filled == 1) & lacks_key
    no_sku = lacks_key & (pl.col("sku").is_null() if "sku" in keys else pl.lit(False))
    sku_is_grouped = "sku" in keys and rows.select(_is_first_row_only(has_figure)).item()
    rows = rows.with_columns(
        counted=pl.col("count").is_not_null(),
        alone=stands_alone & ~pl.col("total"),
        summing=has_figure & no_sku & (not sku_is_grouped) & ~pl.col("total"),
    ).with_columns(item=~pl.any_horizontal("counted", "alone", "summing", "total") & has_figure)
    if not rows.select(pl.any_horizontal("counted", "alone", "summing").any()).item():
        return file

    rows = rows.with_columns(head=_counts_its_rows(rows) | _names_its_rows(rows, keys))
    rows = rows.with_columns(summing=pl.col("summing") & ~pl.col("head"))
    heads, feet = _sum_their_rows(file, rows, figures)
    rows = rows.with_columns(head=pl.col("head") | heads)
    dropped = rows.filter(pl.col("head") | feet)["line"]
    if dropped.is_empty():
        return file
    cells = pl.concat(
        [
            file.cells.filter(pl.col("line") <= file.header_line),
            _with_names_of_heads(rows, keys).filter(~(rows["head"] | feet)).select(body.columns),
        ]
    )
    form = f"{file.form}, less {counted(len(dropped), 'group row')}"
    return replace(file, cells=cells, form=form)


def with_dc_of_each_section(file: RawFile, dcs: frozenset[str], title: str) -> RawFile | None:
    """For a file with no `dc`: that of the heading above each row, or of its sheet's `title`."""
    has_figure = pl.any_horizontal(pl.col(figures_of(file)).is_not_null())
    first = pl.col("first")
    is_heading = ~has_figure | first.str.contains(COUNT) | (pl.col("line") < file.header_line)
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


def _is_first_row_only(has_figure: pl.Expr) -> pl.Expr:
    """Whether rows with no SKU go on with the SKU above: they are for another DC than that row."""
    if_blank = has_figure & pl.col("sku").is_null()
    dc = pl.col("^dc$")
    under_heading = ~has_figure.shift(fill_value=True)
    moved = pl.any_horizontal(
        under_heading, dc.ne_missing(dc.shift()) & dc.ne_missing(dc.shift(-1))
    )
    return 2 * (if_blank & moved).sum() > if_blank.sum()


def _counts_its_rows(rows: pl.DataFrame) -> pl.Series:
    """Headers like `DC1 (2)`, whose count of rows ends where another group or the table does."""
    seen = rows["item"].cum_sum().cast(pl.Float64)
    ends = pl.concat([seen.filter(~rows["item"]), seen.tail(1)])
    return (seen + rows["count"]).is_in(ends.implode()).fill_null(False)


def _names_its_rows(rows: pl.DataFrame, keys: list[str]) -> pl.Series:
    """Headers with no figure, above a row that has the same DC or SKU, or leaves it out."""
    name = pl.coalesce(keys).str.replace(r"^[^:]+: *", "") if keys else pl.lit(None)
    below = [pl.when("item").then(key).shift(-1) for key in keys]
    fits = [
        (cell == name) | (cell == pl.col(key)) | (cell.is_null() & pl.col(key).is_not_null())
        for key, cell in zip(keys, below, strict=True)
    ]
    heads = pl.col("alone") & pl.col("item").shift(-1) & pl.any_horizontal(False, *fits)
    return rows.select(heads.fill_null(False)).to_series()


def _sum_their_rows(
    file: RawFile, rows: pl.DataFrame, figures: list[str]
) -> tuple[pl.Series, pl.Series]:
    """Rows with no SKU, if each holds the sum of the group below it, or each of that above it."""
    item, summing = rows["item"], rows["summing"]
    none = summing & False
    if not summing.any() or item.sum() <= summing.sum():
        return none, none
    numbers, dc = Numbers(file, rows, figures), pl.col("dc")
    for values in (numbers.values(figure, mark) for figure in figures for mark in MARKS):
        seen = (values.fill_null(0) * item).cum_sum()
        ends = pl.concat([pl.Series([0.0]), seen.filter(~item), seen.tail(1)]).round(4).implode()
        for way in (1, -1):
            beside = pl.when("item").then(dc).shift(-way)
            starts = beside.is_null() | (beside == dc) | dc.str.ends_with(beside) | dc.is_null()
            fits = (seen + way * values).round(4).is_in(ends) & rows.select(starts).to_series()
            # A lone zero is the sum of no rows at all.
            if fits.filter(summing).fill_null(False).all() and values.filter(summing).abs().sum():
                is_lone = summing.sum() == 1
                if not (is_lone and values.filter(summing)[0] in values.filter(item)):
                    return (summing, none) if way == 1 else (none, summing)
    return none, none


def _with_names_of_heads(rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Fill in a DC or a SKU that only the headers give."""
    for key in keys:
        if rows.filter("item")[key].count() == 0:
            name = pl.coalesce(key, "first").str.replace(COUNT, "").str.replace(r"^[^:]+: +", "")
            of_group = pl.when("head").then(name).forward_fill()
            rows = rows.with_columns(pl.when("item").then(of_group).otherwise(key).alias(key))
    return rows
