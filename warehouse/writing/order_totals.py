"""What is kept of a night's order lines, so that later nights can be compared with it."""

import hashlib

import polars as pl

TOTALS = pl.Schema({"dc": pl.String, "order_lines": pl.Int64, "fingerprint": pl.String})
LINE = ("sku", "quantity", "order_id", "customer")
"""Not `order_date`: an export that repeats old lines may stamp them with the day that it ran."""


def order_totals(orders: pl.DataFrame) -> pl.DataFrame:
    """Each DC's number of lines, and a checksum of them that their order does not change."""
    rows = []
    for (dc,), lines in orders.select("dc", *LINE).group_by("dc"):
        text = lines.select(LINE).sort(LINE).write_csv(quote_style="non_numeric")
        rows.append((dc, lines.height, hashlib.sha256(text.encode()).hexdigest()[:16]))
    return pl.DataFrame(rows, TOTALS, orient="row").sort("dc")
