"""Adds up the inventory rows of each position."""

import polars as pl

from crossfill.intake.faults import Findings, counted

KEY = ["dc", "sku"]
LEVELS = ("order_up_to", "protected", "on_order")


def add_up_stock(rows: pl.DataFrame, stock_levels: str | None, findings: Findings) -> pl.DataFrame:
    """One row for each position. Its rows net against each other, and less than none is none."""
    negative = rows.filter(pl.col("on_hand") < 0)
    if negative.height:
        file, line, units = negative.select("file", "line", "on_hand").row(0)
        findings.warnings.append(
            f"Stock is negative in {counted(negative.height, 'row')}, such as {units} in {file}, "
            f"line {line}. A position whose rows add up to less than 0 counts as holding none."
        )
    if rows.select(pl.struct(KEY).hash().n_unique()).item() < rows.height:
        levels = [_level(rows, column, stock_levels, findings) for column in LEVELS]
        rows = rows.group_by(KEY, maintain_order=True).agg(pl.sum("on_hand"), *levels)
    return rows.with_columns(pl.col("on_hand").clip(0))


def _level(
    rows: pl.DataFrame, column: str, stock_levels: str | None, findings: Findings
) -> pl.Expr:
    """How a position's figure follows from its rows'. Empty cells take no part."""
    figure = pl.col(column)
    added = pl.when(figure.count() > 0).then(figure.sum()).alias(column)
    if stock_levels is not None:
        return added if stock_levels == "per_row" else figure.max()
    several = (
        rows.filter(figure > 0)
        .group_by(KEY, maintain_order=True)
        .agg(pl.first("file", "line", column), rows=pl.len(), alike=figure.min() == figure.max())
        .filter(pl.col("rows") > 1)
    )
    if not several["alike"].any():
        return added
    # Too much protected stock only ships less. Too high a level buys goods that nobody wants.
    once = column != "protected" and several["alike"].all()
    case = several.filter("alike").row(0, named=True)
    findings.warnings.append(
        f"{case['file']}, line {case['line']}: {case['rows']} rows of {case['sku']!r} at "
        f"{case['dc']!r} each give {column} as {case[column]}. Such figures were "
        f"{'counted once' if once else 'added up'}. Say which is meant with validation.stock_levels"
        ' = "per_row" (add up) or "per_position" (count once).'
    )
    return figure.max() if once else added
