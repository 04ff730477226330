"""Sets an extract's bad rows aside, and freezes the positions that they were about."""

from collections.abc import Mapping

import polars as pl

from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings, counted
from crossfill.intake.files.headers import BLANKS
from crossfill.intake.rules.rows import JudgedFile
from crossfill.night.inputs import POSITION_KEYS, REJECTED_ROWS


def set_aside(judged: JudgedFile, most_share: float, findings: Findings) -> pl.DataFrame:
    """The file's rejected rows, with a warning. Too many of them are faults instead."""
    bad, name = judged.bad.height, judged.file.name
    total = bad + judged.good.height
    if not bad:
        return REJECTED_ROWS.to_frame()
    if bad / total > most_share:
        findings.faults.append(
            f"{name}: {bad:,} of {counted(total, 'row')} ({100 * bad / total:.3g}%) cannot be "
            f"used, and validation.max_rejected_share allows {100 * most_share:g}%. Mend the rows "
            "below, or raise that setting to plan without them."
        )
        judged.report_faults(findings)
        return REJECTED_ROWS.to_frame()
    rejected = judged.faults.group_by("line", maintain_order=True).agg(
        pl.col("reason").str.join(" ")
    )
    line, reason = rejected.row(0)
    findings.warnings.append(
        f"{name}: {bad:,} of {counted(total, 'row')} rejected and set aside. "
        f"{'The first is on line' if bad > 1 else 'Line'} {line}: {reason}"
    )
    return rejected.select(file=pl.lit(name), line="line", reason="reason")


def positions_in_doubt(judged: JudgedFile, listings: Mapping[str, Listing]) -> pl.DataFrame:
    """Every listed position that a rejected row may have been about."""
    if judged.bad.is_empty():
        return POSITION_KEYS.to_frame()
    named = _positions(judged.bad, listings)
    # Cells that have slipped may hold the DC and the SKU anywhere in the row.
    unplaced = set(judged.bad["line"]) - set(named["line"])
    loose = pl.DataFrame(
        [
            (line, cell.strip(BLANKS), cell.strip(BLANKS))
            for line, cells in judged.file.flawed_cells.items()
            if line in unplaced
            for cell in cells
        ],
        schema={"line": pl.Int64, "dc": pl.String, "sku": pl.String},
        orient="row",
    )
    return pl.concat([named, _positions(loose, listings)]).drop("line")


def _positions(cells: pl.DataFrame, listings: Mapping[str, Listing]) -> pl.DataFrame:
    """Each line's `dc` and `sku` as listed. One that only resembles several names them all."""
    found = []
    for column, listing in (("dc", listings["dcs"]), ("sku", listings["items"])):
        text = pl.col(column)
        meant = (
            pl.when(text.is_in(listing.identifiers.implode()))
            .then(pl.concat_list(text))
            .otherwise("matches")
        )
        alike = cells.join(listing.lookalikes(cells[column]), left_on=column, right_on="text")
        found.append(alike.select("line", meant.alias(column)).explode(column))
    return found[0].join(found[1], on="line")
