"""What dcs, items and lanes share: each thing is listed once, or its rows agree."""

import polars as pl

from crossfill.intake.faults import MOST_LISTED, Findings, some_of
from crossfill.intake.rules.rows import JudgedFile, stacked
from crossfill.schemas.tables import TABLES


def listed_once(judged: list[JudgedFile], key: str, findings: Findings) -> pl.DataFrame:
    """One row for each identifier. There must be some."""
    file = judged[0].file
    rows = stacked(judged, file.table).with_columns(subject=pl.format(f"{key} '{{}}'", key))
    if rows.is_empty() and all(each.bad.is_empty() for each in judged):
        what = TABLES[file.table].description
        findings.faults.append(f"{file.name}: it has no rows. Add them: each row is {what}.")
    once = without_repeats(rows, list(TABLES[file.table].columns), findings)
    if once.height < rows.height:
        repeated = rows.filter(~pl.col(key).is_first_distinct())[key].unique(maintain_order=True)
        findings.warnings.append(
            f"{file.table} lists {some_of(repeated.to_list())} more than once. The rows agree, "
            "and count as one."
        )
    return once


def without_repeats(rows: pl.DataFrame, figures: list[str], findings: Findings) -> pl.DataFrame:
    """The first row about each `subject`. A later one that disagrees with it is a fault."""
    is_first = pl.col("subject").is_first_distinct()
    firsts = rows.filter(is_first)
    if firsts.height == rows.height:
        return rows
    pairs = rows.filter(~is_first).join(
        firsts, on="subject", suffix=" first", maintain_order="left"
    )
    conflicts = pairs.filter(
        pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name} first")) for name in figures)
    )
    faults = []
    for row in conflicts.head(MOST_LISTED).iter_rows(named=True):
        differences = "; ".join(
            f"column {name} is {_shown(row[name])} here and {_shown(row[f'{name} first'])} there"
            for name in figures
            if row[name] != row[f"{name} first"]
        )
        faults.append(
            f"{row['file']}, line {row['line']}: {row['subject']} is also in {row['file first']}, "
            f"line {row['line first']}, and the two disagree: {differences}. Keep one of them."
        )
    findings.add_faults(faults, conflicts.height)
    return firsts


def _shown(value: object) -> str:
    return (
        "empty" if value is None else f"{value:.12g}" if isinstance(value, float) else repr(value)
    )
