"""Judges dcs, items and lanes as whole tables. Any bad row in them stops the run."""

import polars as pl

from crossfill.intake.faults import MOST_LISTED, Findings, counted, some_of
from crossfill.intake.files.headers import simplified
from crossfill.intake.rules.rows import JudgedFile, stacked
from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import TABLES


def judge_dcs(judged: list[JudgedFile], settings: Settings, findings: Findings) -> pl.DataFrame:
    """One row for each DC."""
    dcs = _listed_once(judged, "dc", findings)
    regions = dcs["region"].drop_nulls().unique().sort()
    spellings = pl.Series([simplified(region) for region in regions], dtype=pl.String)
    if alike := regions.filter(spellings.is_duplicated()).to_list():
        findings.warnings.append(
            f"The regions {some_of([repr(region) for region in alike])} differ only in letter "
            "case or punctuation, and are planned apart. If they are one region, spell them alike."
        )
    return dcs


def judge_items(judged: list[JudgedFile], settings: Settings, findings: Findings) -> pl.DataFrame:
    """One row for each SKU."""
    items = _listed_once(judged, "sku", findings)
    high = items.filter(pl.col("shortage_rate") > 1)
    if high.height:
        file, line, rate = high.select("file", "line", "shortage_rate").row(0)
        findings.warnings.append(
            f"shortage_rate is above 1 for {counted(high.height, 'item')}, such as {rate:g} in "
            f"{file}, line {line}: a unit short costs more than its price. For a percentage, "
            f"write {rate:g}% or {rate / 100:g}."
        )
    return items


def judge_lanes(judged: list[JudgedFile], settings: Settings, findings: Findings) -> pl.DataFrame:
    """One row for each pair of DCs, however many times and ways round it is given."""
    lanes = stacked(judged)
    loop = pl.col("dc_a") == pl.col("dc_b")
    findings.add_rows(
        lanes.filter(loop),
        "columns dc_a and dc_b are both {dc_a!r}. A lane joins two DCs: remove the row.",
    )
    ends = pl.min_horizontal("dc_a", "dc_b"), pl.max_horizontal("dc_a", "dc_b")
    lanes = lanes.filter(~loop).with_columns(
        subject=pl.format("the lane between '{}' and '{}'", *ends)
    )
    figures = [column for column in TABLES["lanes"].columns if column not in ("dc_a", "dc_b")]
    return _without_repeats(lanes, figures, findings)


def _listed_once(judged: list[JudgedFile], key: str, findings: Findings) -> pl.DataFrame:
    file = judged[0].file
    rows = stacked(judged).with_columns(subject=pl.format(f"{key} '{{}}'", key))
    if rows.is_empty() and all(each.bad.is_empty() for each in judged):
        what = TABLES[file.table].description
        findings.faults.append(f"{file.name}: it has no rows. Add them: each row is {what}.")
    once = _without_repeats(rows, list(TABLES[file.table].columns), findings)
    if once.height < rows.height:
        repeated = rows.filter(~pl.col(key).is_first_distinct())[key].unique(maintain_order=True)
        findings.warnings.append(
            f"{file.table} lists {some_of(repeated.to_list())} more than once. The rows agree, "
            "and count as one."
        )
    return once


def _without_repeats(rows: pl.DataFrame, figures: list[str], findings: Findings) -> pl.DataFrame:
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
