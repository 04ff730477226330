"""Judges the items. A bad one stops the run only if it is stocked, ordered or sent."""

from dataclasses import replace

import polars as pl

from crossfill.intake.cells.spelling import BLANKS
from crossfill.intake.faults import Findings, counted
from crossfill.intake.rules.rows import JudgedFile, stacked
from crossfill.intake.rules.standing_tables import listed_once
from crossfill.night.inputs import REJECTED_ROWS
from crossfill.schemas.tables import TABLES

NO_WEIGHT = "column unit_weight is missing"


def judge_items(
    judged: list[JudgedFile], weight_limit: str | None, findings: Findings
) -> pl.DataFrame:
    """One row for each SKU. `weight_limit` says in words what gives a truck one."""
    for each in judged:
        each.report_faults(findings)
    items = listed_once(judged, "sku", findings)
    if weight_limit:
        findings.add_rows(
            items.filter(pl.col("unit_weight").is_null()).with_columns(limit=pl.lit(weight_limit)),
            NO_WEIGHT + " for the item {sku!r}, but {limit}. Give the item's weight, or remove "
            "the limit.",
        )
    high = items.filter(pl.col("shortage_rate") > 1)
    if high.height:
        file, line, rate = high.select("file", "line", "shortage_rate").row(0)
        findings.warnings.append(
            f"shortage_rate is above 1 for {counted(high.height, 'item')}, such as {rate:g} in "
            f"{file}, line {line}: a unit short costs more than its price. For a percentage, "
            f"write {rate:g}% or {rate / 100:g}."
        )
    return items


def set_idle_items_aside(
    judged: list[JudgedFile],
    extracts: list[JudgedFile],
    sent: pl.Series,
    weight_limit: str | None,
    findings: Findings,
) -> tuple[list[JudgedFile], pl.DataFrame]:
    """The items but for the bad ones that nobody stocks, orders or sends, and those rows."""
    flawed = _flawed_rows(judged, weight_limit)
    if flawed.is_empty():
        return judged, REJECTED_ROWS.to_frame()
    in_use = {sku for each in extracts for sku in _skus_in_use(each)} | {*sent.drop_nulls()}
    # Cells that have slipped may hold the SKU anywhere in the row.
    slipped = {
        (each.file.name, line)
        for each in judged
        for line, cells in each.file.flawed_cells.items()
        if any(cell.strip(BLANKS) in in_use for cell in cells)
    }
    needed = [
        sku in in_use or (file, line) in slipped
        for file, line, sku in flawed.select("file", "line", "sku").iter_rows()
    ]
    idle = flawed.filter(~pl.Series(needed))
    if idle.is_empty():
        return judged, REJECTED_ROWS.to_frame()
    file, line, reason = idle.select("file", "line", "reason").row(0)
    findings.warnings.append(
        f"{counted(idle.height, 'bad row')} of items that nobody stocks or orders set aside, such "
        f"as {file}, line {line}: {reason}"
    )
    kept = []
    for each in judged:
        is_kept = ~pl.col("line").is_in(idle.filter(file=each.file.name)["line"].implode())
        good = each.good.filter(~pl.col("sku").is_in(idle["sku"].drop_nulls().implode()))
        bad, faults = each.bad.filter(is_kept), each.faults.filter(is_kept)
        kept.append(replace(each, good=good, bad=bad, faults=faults))
    return kept, idle.select(REJECTED_ROWS.names())


def _flawed_rows(judged: list[JudgedFile], weight_limit: str | None) -> pl.DataFrame:
    """The `file`, `line`, `sku` and `reason` of each row that `judge_items` would refuse."""
    good = stacked(judged, "items").cast({"file": pl.String})
    reason: pl.Expr = pl.when(pl.col("unit_weight").is_null() & bool(weight_limit)).then(
        pl.lit(f"{NO_WEIGHT}, but {weight_limit}.")
    )
    if good["sku"].is_duplicated().any():
        disagree = pl.struct(*TABLES["items"].columns).n_unique().over("sku") > 1
        twins = pl.format("sku '{}' has several rows, which disagree. Keep one of them.", "sku")
        reason = pl.coalesce(reason, pl.when(disagree).then(twins))
    parts = [good.select("file", "line", "sku", reason=reason).drop_nulls("reason")]
    for each in judged:
        reasons = each.bad.join(each.reasons(), on="line")
        parts.append(reasons.select(pl.lit(each.file.name).alias("file"), "line", "sku", "reason"))
    return pl.concat(parts).sort("file", "line")


def _skus_in_use(judged: JudgedFile) -> pl.Series:
    rows = judged.good
    if judged.file.table == "inventory":
        rows = rows.filter(pl.any_horizontal(pl.col("on_hand", "order_up_to", "on_order") > 0))
    return pl.concat([rows["sku"].unique(), judged.bad["sku"]]).drop_nulls()
