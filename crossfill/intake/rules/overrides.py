"""Judges the dispatcher's instructions, and keeps those in force tonight."""

import datetime
from dataclasses import replace

import polars as pl

from crossfill.intake.faults import Findings, counted
from crossfill.intake.rules.rows import JudgedFile
from crossfill.night.inputs import OVERRIDE_ROWS

SUBJECTS = ("dc", "to_dc", "sku", "quantity")
NEEDS = {"close": ("dc",), "hold": ("sku",), "send": SUBJECTS}
TAKES = {"close": ("dc", "to_dc"), "hold": ("dc", "sku"), "send": SUBJECTS}
FORMS = {
    "close": "Give a dc to close a DC, or a dc and a to_dc to close their lane.",
    "hold": "Give a sku, and a dc to hold it there alone. To keep some units, use protected in "
    "the inventory.",
    "send": "Give a dc, a to_dc, a sku and a quantity.",
}


def judge_overrides(
    judged: list[JudgedFile], night: datetime.date, findings: Findings
) -> pl.DataFrame:
    """The overrides in force. A fault in one that has expired, or is to come, stops nothing."""
    in_force = [OVERRIDE_ROWS.to_frame()]
    for each in judged:
        good = each.good.with_columns(pl.col("action").str.to_lowercase())
        faults = pl.concat([each.faults, _misfits(good)]).sort("line", maintain_order=True)
        dated = pl.concat([good, each.bad.select(good.columns)])
        first, last = pl.col("from_date"), pl.col("to_date")
        in_order = (first <= last).fill_null(True)
        expired = pl.col("line").is_in(dated.filter(in_order, last < night)["line"].implode())
        to_come = pl.col("line").is_in(dated.filter(in_order, first > night)["line"].implode())
        replace(each, faults=faults.filter(~expired, ~to_come)).report_faults(findings)
        if (ahead := faults.filter(to_come)).height:
            findings.warnings.append(
                f"{each.file.name} has {counted(ahead['line'].n_unique(), 'faulty override')} "
                f"that will stop a later night. Line {ahead['line'][0]}: {ahead['reason'][0]}"
            )
        tonight = good.filter(~expired, ~to_come).with_columns(file=pl.lit(each.file.name))
        in_force.append(tonight.select(OVERRIDE_ROWS.names()))
    return pl.concat(in_force)


def _misfits(rows: pl.DataFrame) -> pl.DataFrame:
    """A fault for each row whose cells are sound, but make no instruction together."""
    action = pl.col("action")
    rules = [
        (
            ~action.is_in(list(NEEDS)),
            pl.format("column action: '{}' is unknown. Write close, hold or send.", action),
        ),
        (
            pl.col("dc") == pl.col("to_dc"),
            pl.format("columns dc and to_dc are both '{}'. Name two DCs.", "dc"),
        ),
        (
            pl.col("from_date") > pl.col("to_date"),
            pl.format("from_date {} is after to_date {}. Swap them.", "from_date", "to_date"),
        ),
    ]
    for name, form in FORMS.items():
        for column in SUBJECTS:
            if column in NEEDS[name]:
                fault = f"column {column} is empty, and {name} needs it. {form}"
                rules.append(((action == name) & pl.col(column).is_null(), pl.lit(fault)))
            elif column not in TAKES[name]:
                fault = f"column {column} is filled, and {name} takes none. {form}"
                rules.append(((action == name) & pl.col(column).is_not_null(), pl.lit(fault)))
    return pl.concat(
        rows.with_columns(kind=pl.lit(f"misfit {number}"), reason=reason)
        .filter(broken)
        .select("line", "kind", "reason")
        for number, (broken, reason) in enumerate(rules)
    )
