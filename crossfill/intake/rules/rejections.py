"""Sets an extract's bad rows aside, and freezes the positions that they were about."""

from collections.abc import Mapping

import polars as pl

from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.cells.spelling import BLANKS
from crossfill.intake.faults import Findings, counted
from crossfill.intake.rules.rows import JudgedFile
from crossfill.intake.shaping.marks import UNDATED
from crossfill.night.inputs import POSITION_KEYS, REJECTED_ROWS

NO_NAME = r"(?i)^(?:[-?.\s]*|#[\w/!?]+|n/a|null|none|nan|\(?(?:blank|empty)\)?|unknown)$"


def is_blank(column: str) -> pl.Expr:
    """Whether an identifier is missing: empty, a spreadsheet's error, or a word for none."""
    return pl.col(column).fill_null("").str.contains(NO_NAME)


def set_aside(judged: JudgedFile, most_share: float, findings: Findings) -> pl.DataFrame:
    """The file's rejected rows, with a warning. Too many of them are faults instead."""
    if judged.bad.is_empty():
        return REJECTED_ROWS.to_frame()
    rejected, name = judged.rejected(), judged.file.name
    bad, total = rejected.height, rejected.height + judged.good.height
    # A history's lines with no date are no night's own, and were held to the share as a whole.
    own = bad - int(rejected["reason"].str.ends_with(UNDATED).sum())
    if own and (share := own / (own + judged.good.height)) > most_share:
        findings.faults.append(
            f"{name}: {own:,} of {counted(own + judged.good.height, 'row')} ({100 * share:.3g}%) "
            f"cannot be used, and validation.max_rejected_share allows {100 * most_share:g}%. "
            "Mend the rows below, or raise that setting to plan without them."
        )
        judged.report_faults(findings)
        return REJECTED_ROWS.to_frame()
    _, line, reason = rejected.row(0)
    findings.warnings.append(
        f"{name}: {bad:,} of {counted(total, 'row')} rejected and set aside. "
        f"{'The first is on line' if bad > 1 else 'Line'} {line}: {reason}"
    )
    return rejected


def positions_in_doubt(judged: JudgedFile, listings: Mapping[str, Listing]) -> pl.DataFrame:
    """Every listed position that a rejected row may have been about. Null stands for any."""
    if judged.bad.is_empty():
        return POSITION_KEYS.to_frame()
    named = _positions(judged.bad, listings)
    # Cells that have slipped may hold the DC and the SKU anywhere in the row.
    unplaced = set(judged.bad["line"]) - set(named["line"])
    loose = pl.DataFrame(
        [
            (line, cell.strip(BLANKS), cell.strip(BLANKS))
            for line in unplaced
            for cell in judged.file.flawed_cells.get(line, ())
        ],
        schema={"line": pl.Int64, "dc": pl.String, "sku": pl.String},
        orient="row",
    )
    placed = pl.concat([named, _positions(loose, listings)])
    # A row with no figure, such as an order's line of text, moves no position.
    figure = "quantity" if judged.file.table == "orders" else "on_hand"
    lines = judged.file.cells.filter(pl.col(figure).is_not_null() | pl.col("flaw").is_not_null())[
        "line"
    ]
    rest = judged.bad.filter(~pl.col("line").is_in(placed["line"].implode()))
    rest = rest.filter(pl.col("line").is_in(lines.implode()))
    no_sku = _meant(rest.filter(is_blank("sku")), "dc", listings["dcs"])
    no_dc = _meant(rest.filter(is_blank("dc")), "sku", listings["items"])
    return pl.concat([placed, no_sku, no_dc], how="diagonal").drop("line")


def _positions(cells: pl.DataFrame, listings: Mapping[str, Listing]) -> pl.DataFrame:
    """Each line's `dc` and `sku` as listed."""
    dcs, skus = _meant(cells, "dc", listings["dcs"]), _meant(cells, "sku", listings["items"])
    return dcs.join(skus, on="line")


def _meant(cells: pl.DataFrame, column: str, listing: Listing) -> pl.DataFrame:
    """Each line's identifier as listed. One that only resembles several names them all."""
    named = cells.select("line", text=column, listed=listing.resolve(cells[column]))
    alike = named.filter(pl.col("listed").is_null())
    alike = alike.join(listing.lookalikes(alike["text"]), on="text").explode("matches")
    return pl.concat(
        [
            named.select("line", pl.col("listed").alias(column)).drop_nulls(),
            alike.select("line", pl.col("matches").alias(column)),
        ]
    )
