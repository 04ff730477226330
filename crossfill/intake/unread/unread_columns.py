"""Looks at an extract's telling columns, and words each warning with its two lines of settings."""

import datetime

import polars as pl

from crossfill.intake.faults import Findings
from crossfill.intake.rules.rows import JudgedFile
from crossfill.intake.shaping.recipe import recipe_of
from crossfill.intake.unread.signs import SIGNS, Extract
from crossfill.schemas.settings import Settings


def warn_of_unread_columns(
    judged: list[JudgedFile], settings: Settings, night: datetime.date, findings: Findings
) -> None:
    """One warning for each such header of a table, from the first file that shows it."""
    told: set[str] = set()
    for each in judged:
        file = each.file
        if each.good.is_empty() or not (file.others or "order_date" in file.headers):
            continue
        recipe = recipe_of(file.table, settings)
        rows = file.cells.select("line", *file.others.values())
        if file.others and rows.height > each.good.height:
            rows = rows.filter(pl.col("line").is_in(each.good["line"].implode()))
        extract = Extract(file, rows, each.good, recipe, night)
        for doubt in (doubt for find in SIGNS for doubt in find(extract)):
            if doubt.header in told or recipe.ignores(doubt.header):
                continue
            told.add(doubt.header)
            findings.warnings.append(
                f"{file.name}: {doubt.finding} {doubt.remedy} If the rows are right as they are, "
                f"{recipe.ignoring(doubt.header)}."
            )
