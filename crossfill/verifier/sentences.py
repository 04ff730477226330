"""Turns the rows that break a rule into sentences."""

from collections.abc import Iterator

import polars as pl

Faults = Iterator[str]
EXAMPLES = 3


def report(table: pl.DataFrame, broken: pl.Expr, sentence: str) -> Faults:
    """Fill `sentence` from the first rows where `broken` is true, and count the rest.

    A comparison with a null, which is how "no limit" is written, breaks nothing.
    """
    rows = table.filter(broken)
    for row in rows.head(EXAMPLES).iter_rows(named=True):
        yield sentence.format_map(row)
    if len(rows) > EXAMPLES:
        yield f"... and {len(rows) - EXAMPLES:,} more like it"
