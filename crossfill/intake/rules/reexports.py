"""Makes sure that rows which were exported twice are never counted twice."""

from collections.abc import Mapping
from itertools import combinations

import polars as pl

from crossfill.intake.faults import Findings, counted
from crossfill.intake.rules.rows import JudgedFile

REMEDY = "If one file is a re-export, remove the older one."


def check_reexports(
    judged: list[JudgedFile], hashes: Mapping[str, str], findings: Findings
) -> None:
    """Note a fault for each two files of a table that hold the same rows."""
    filled = [each for each in judged if each.good.height]
    for each in filled:
        _check_doubled(each, findings)
    for one, other in combinations(filled, 2):
        if one.file.source == other.file.source:
            continue  # A position may straddle two sheets, and the reader has looked for copies.
        if hashes[one.file.source] == hashes[other.file.source]:
            findings.faults.append(
                f"{one.file.name} and {other.file.name} are identical, so every row would count "
                "twice. Remove one."
            )
        elif one.file.table == "inventory":
            _check_shared(one, other, ["dc", "sku"], "position", findings)
        elif not _check_shared(one, other, ["order_id", "dc", "sku"], "order line", findings):
            _check_unnumbered(one, other, findings)


def _check_shared(
    one: JudgedFile, other: JudgedFile, key: list[str], noun: str, findings: Findings
) -> bool:
    firsts = [each.good.select("line", *key).drop_nulls() for each in (one, other)]
    firsts[1] = firsts[1].join(firsts[0], on=key, how="semi")
    shared = firsts[1].unique(key, keep="first").join(firsts[0], on=key).sort("line", "line_right")
    shared = shared.unique(key, keep="first", maintain_order=True)
    if shared.is_empty():
        return False
    row = shared.row(0, named=True)
    subject = ", ".join(f"{column} {row[column]!r}" for column in key)
    findings.faults.append(
        f"{other.file.name}, line {row['line']}: the {noun} with {subject} is also in "
        f"{one.file.name}, line {row['line_right']}, so it would count twice. The files share "
        f"{counted(shared.height, noun)}. {REMEDY} If not, put the rows in one file."
    )
    return True


def _check_unnumbered(one: JudgedFile, other: JudgedFile, findings: Findings) -> None:
    """With no order_id, two lines can be alike by chance, but not most of a file's."""
    if not (one.good["order_id"].has_nulls() or other.good["order_id"].has_nulls()):
        return
    both_have = [
        column
        for column in ("customer", "order_date")
        if one.good[column].count() and other.good[column].count()
    ]
    key = ["dc", "sku", "quantity", *both_have]
    one_counts, other_counts = (
        each.good.group_by(key).agg(
            pl.min("line"), rows=pl.len(), unnumbered=pl.col("order_id").null_count()
        )
        for each in (one, other)
    )
    shared = other_counts.join(one_counts, on=key, nulls_equal=True).filter(
        pl.col("unnumbered") + pl.col("unnumbered_right") > 0
    )
    if shared.is_empty():
        return
    alike = shared.select(pl.min_horizontal("rows", "rows_right").sum()).item()
    row = shared.sort("line").row(0, named=True)
    message = (
        f"{other.file.name}, line {row['line']}: the order line for {row['quantity']} of "
        f"{row['sku']!r} at {row['dc']!r} is also in {one.file.name}, line {row['line_right']}. "
        f"The files have {counted(alike, 'line')} alike, with no order_id to tell them apart"
    )
    if 2 * alike > min(one.good.height, other.good.height):
        findings.faults.append(
            f"{message}, which would count twice. {REMEDY} If not, give each line an order_id."
        )
    else:
        findings.warnings.append(f"{message}. All were counted. {REMEDY}")


def _check_doubled(judged: JudgedFile, findings: Findings) -> None:
    """An export appended to itself. Without a second header, it may be two bins that are alike."""
    half, odd = divmod(judged.good.height, 2)
    file, lines, rows = judged.file, judged.good["line"], judged.good.drop("line")
    if half < 2 or odd or rows.row(0) != rows.row(half) or not rows[:half].equals(rows[half:]):
        return
    repeat = f"{file.name}: from line {lines[half]} on, it repeats all its earlier rows"
    between = file.cells.filter(pl.col("line").is_between(lines[half - 1], lines[half], "none"))
    if file.headers["sku"] in between["sku"]:
        findings.faults.append(
            f"{repeat}, under a second header, so each would count twice. Remove one copy."
        )
    else:
        findings.warnings.append(
            f"{repeat}. Both halves were counted. Check that it was not exported twice."
        )
