"""Finds the subtotals that name a DC and a SKU, and so look like any other row."""

from dataclasses import replace

import polars as pl

from crossfill.intake.cells.numbers import MARKS, Numbers
from crossfill.intake.faults import counted
from crossfill.intake.files.layout.group_rows import KEYS, figures_of
from crossfill.intake.files.layout.labels import TOTAL
from crossfill.intake.raw import RawFile


def without_subtotals(file: RawFile) -> RawFile:
    """Drop the rows that are labelled as totals and are the sums of their positions' others.

    A customer or a brand may be called Total too, but then the figures do not add up.
    """
    figures = figures_of(file)
    if not figures or not all(key in file.headers for key in KEYS):
        return file
    if "label" not in file.cells.columns or not file.cells["label"].count():
        return file
    label = pl.col("label")
    rows = file.cells.filter(pl.col("line") > file.header_line).drop_nulls(KEYS)
    rows = rows.with_columns(total=label.is_not_null() & (label != pl.col("sku")))
    if not rows["total"].any():
        return file
    numbers = Numbers(file, rows, figures)
    readings = (numbers.values(figure, mark) for figure in figures for mark in MARKS)
    positions = max(
        (_positions(rows, values) for values in readings), key=lambda p: p["adds"].sum()
    )
    labelled = positions.filter(pl.col("totals") > 0)
    adding, plain = labelled.filter("adds"), labelled.filter("plainly", pl.col("parts") > 0)
    is_stock = file.table == "inventory"
    is_report = (
        2 * adding.height
        > (labelled["parts"] > 0).sum() + (0 if is_stock else (labelled["parts"] == 0).sum())
        and (is_stock or 2 * adding.height >= (positions["parts"] > 1).sum())
        and (
            adding.height > 1 or adding["parts"].sum() > 1 or (is_stock and adding["plainly"].all())
        )
    )
    if not is_report:
        adding = adding.clear()
        if not is_stock and plain.height < max(2, labelled.height, positions.height / 2):
            return file

    def lines_of(found: pl.DataFrame) -> pl.Expr:
        lines = rows.filter("total").join(found, on=KEYS, how="semi")["line"]
        return pl.col("line").is_in(lines.implode())

    flaw = pl.format(
        "the row is labelled '{}', but is not the sum of the other rows of its DC and SKU. Check "
        "that the export is whole, or export it without subtotals.",
        label,
    )
    cells = file.cells.filter(~lines_of(adding))
    cells = cells.with_columns(flaw=pl.col("flaw").fill_null(pl.when(lines_of(plain)).then(flaw)))
    dropped = file.cells.height - cells.height
    form = f"{file.form}, less {counted(dropped, 'subtotal')}" if dropped else file.form
    return replace(file, cells=cells, form=form)


def warn_of_bare_subtotals(file: RawFile) -> RawFile:
    """Stock in which each position's last row, or each one's first, is the sum of its others."""
    if file.table != "inventory" or not all(name in file.headers for name in (*KEYS, "on_hand")):
        return file
    goes_on = pl.all_horizontal(pl.col(key).eq_missing(pl.col(key).shift()) for key in KEYS)
    rows = file.cells.head(10_000).drop_nulls(KEYS).with_columns(run=(~goes_on).cum_sum())
    if rows["run"].n_unique() > rows.height - 4:
        return file
    units = pl.col("units")
    runs = (
        rows.with_columns(units=Numbers(file, rows, ["on_hand"]).values("on_hand", "."))
        .filter(pl.len().over("run") > 2)
        .group_by("run", maintain_order=True)
        .agg(
            pl.first("line"),
            ends=2 * units.last() == units.sum(),
            starts=2 * units.first() == units.sum(),
            units=units.sum(),
        )
        .filter(units > 0)
    )
    if runs.height < 2 or not (runs["ends"].all() or runs["starts"].all()):
        return file
    warning = (
        f"from line {runs['line'][0]} on, the {'last' if runs['ends'].all() else 'first'} row of "
        "each position is the sum of its others, and was counted too. If it is a subtotal, label "
        "it Total, or leave it out with `where` under [files.inventory]."
    )
    return replace(file, warnings=(*file.warnings, warning))


def _positions(rows: pl.DataFrame, values: pl.Series) -> pl.DataFrame:
    """Each position's number of `totals` and other `parts`, and whether a total `adds` up."""
    total, value = pl.col("total"), pl.col("value")
    parts, totals = value.filter(~total).sum(), value.filter(total)
    # A position may come in several groups, or have totals at two levels.
    adds = ((totals.sum() - parts).abs() < 1e-4) | ((totals.max() - parts).abs() < 1e-4)
    return (
        rows.with_columns(value=values)
        .group_by(KEYS)
        .agg(
            totals=total.sum(),
            parts=(~total).sum(),
            adds=(adds & (totals.count() > 0) & (~total).any()).fill_null(False),
            plainly=(total & pl.col("label").str.contains(TOTAL)).any(),
        )
    )
