"""Finds the subtotals that name a DC and a SKU, and so look like any other row."""

from dataclasses import replace

import polars as pl

from crossfill.intake.faults import counted
from crossfill.intake.files.layout.group_rows import KEYS, figures_of
from crossfill.intake.files.layout.row_words import NAMED_TOTAL, TOTAL
from crossfill.intake.files.layout.sums import readings
from crossfill.intake.raw import RawFile

SAMPLE = 10_000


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
    is_bare = pl.all_horizontal(pl.col(KEYS).is_null()) & label.str.contains(TOTAL).fill_null(False)
    totals = file.cells.filter(label.is_not_null())
    # A lone total stays, to be checked against all the rows.
    if totals.filter(is_bare).height > 1:
        file = replace(file, cells=file.cells.filter(~is_bare))
    if totals.drop_nulls(KEYS).is_empty():
        return file
    rows = file.cells.filter(pl.col("line") > file.header_line).drop_nulls(KEYS)
    # `A100 Total` closes the rows of A100.
    stem = label.str.replace(NAMED_TOTAL, "").str.replace(r"^\s*(?:for|of) ", "").str.strip_chars()
    rows = rows.with_columns(
        sku=pl.when(pl.col("sku") == label, pl.col("sku").shift() == stem)
        .then(stem)
        .otherwise("sku")
    )
    rows = rows.with_columns(total=label.is_not_null() & (label != pl.col("sku")))
    if not rows["total"].any():
        return file
    positions = max(
        (_positions(rows, values) for values in readings(file, rows, figures)),
        key=lambda p: p["adds"].sum(),
    )
    labelled = positions.filter(pl.col("totals") > 0)
    adding, plain = labelled.filter("adds"), labelled.filter("plainly", pl.col("parts") > 0)
    is_stock = file.table == "inventory"
    is_report = (
        2 * adding.height > ((labelled["parts"] > 0).sum() if is_stock else labelled.height)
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


def without_bare_subtotals(file: RawFile, setting: str | None) -> RawFile:
    """Stock in which each position's last row, or each one's first, is the sum of its others."""
    if file.table != "inventory" or setting == "read" or "on_hand" not in file.headers:
        return file
    if not all(key in file.headers for key in KEYS):
        return file
    # The first rows settle it for nearly every file.
    if file.cells.height > SAMPLE and _bare_sums(file, file.cells.head(SAMPLE), True).is_empty():
        return file
    if (lines := _bare_sums(file, file.cells, False)).is_empty():
        return file
    warning = (
        f"{counted(len(lines), 'row')}, from line {lines[0]} on, each hold the sum of their "
        "position's other rows, and were left out as subtotals. Under [files.inventory], set "
        'subtotals = "skip" if they are, or subtotals = "read" to count them.'
    )
    return replace(
        file,
        cells=file.cells.filter(~pl.col("line").is_in(lines.implode())),
        form=f"{file.form}, less {counted(len(lines), 'subtotal')}",
        warnings=(*file.warnings, *[warning] * (setting is None)),
    )


def _bare_sums(file: RawFile, cells: pl.DataFrame, is_cut: bool) -> pl.Series:
    """The lines of the sums, if every run of several rows of one position has one."""
    goes_on = pl.all_horizontal(pl.col(key).eq_missing(pl.col(key).shift()) for key in KEYS)
    rows = cells.drop_nulls(KEYS).with_columns(run=(~goes_on).cum_sum())
    rows = rows.filter(pl.len().over("run") > 1, (pl.col("run") < pl.max("run")) | (not is_cut))
    units = pl.col("units")
    for values in readings(file, rows, ["on_hand"]) if rows.height > 5 else ():
        for end in (pl.last, pl.first):
            runs = (
                rows.with_columns(units=values)
                .group_by("run", maintain_order=True)
                .agg(
                    end("line"),
                    adds=((2 * end("units") - units.sum()).abs() < 1e-4).fill_null(False),
                    # Two like rows are no proof: they may be two full pallets.
                    telling=(units != 0).sum() > 2,
                )
            )
            if runs["adds"].all() and runs["telling"].sum() > 1:
                return runs["line"]
    return rows["line"].clear()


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
