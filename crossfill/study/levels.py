"""Reads a file of order-up-to levels, in any form that a site's own files may have.

To the site's reader it is an inventory file whose stock on hand is the level, so the settings under
`[files]`, `[files.inventory]` and `[validation]` hold for it too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings
from crossfill.intake.files.containers import read_file
from crossfill.intake.files.headers import simplified
from crossfill.intake.raw import RawFile
from crossfill.intake.rules.rows import JudgedFile, judge_file
from crossfill.night.inputs import NightInputs
from crossfill.night.positions import KEY
from crossfill.report.formats import count, percent
from crossfill.schemas.settings import Settings
from crossfill.schemas.settings.intake import Columns
from crossfill.schemas.tables import MOST_UNITS
from crossfill.study.replay.grid import Grid, Stock

COLUMNS = ("dc", "sku", "order_up_to")
AS_INVENTORY = Columns(
    inventory={"on_hand": "order_up_to", "order_up_to": "", "protected": "", "on_order": ""}
)


@dataclass(frozen=True)
class _LevelsFile(RawFile):
    def label(self, column: str) -> str:
        return self.headers[column]


def read_levels(path: Path, night: NightInputs) -> tuple[pl.DataFrame, list[str]]:
    """The file's `dc`, `sku` and `order_up_to`, and warnings. Any bad row is an InputError."""
    settings, findings = night.settings, Findings()
    listings = {
        "dcs": Listing("dcs", night.dcs["dc"], settings.validation),
        "items": Listing("items", night.items["sku"], settings.validation),
    }
    judged = judge_file(_cells(path, settings), listings, settings, night.business_date, findings)
    replace(judged, faults=_faults(judged)).report_faults(findings)
    findings.raise_faults()
    if judged.good.is_empty():
        raise InputError(f"{path}: it has no rows. Give one for each level that is to change.")
    levels = judged.good.select(*KEY, order_up_to="on_hand").unique(KEY, maintain_order=True)
    return levels, findings.warnings


def _cells(path: Path, settings: Settings) -> RawFile:
    as_inventory = settings.model_copy(update={"columns": AS_INVENTORY})
    try:
        file, _ = read_file(path, str(path), "inventory", as_inventory)
    except InputError as error:
        if "[columns.inventory]" not in str(error):
            raise InputError(f"{path}: {error}") from None
    else:
        if simplified(file.headers["on_hand"]) == simplified("order_up_to"):
            return _LevelsFile(**vars(file))
    raise InputError(
        f"{path}: a column is missing. The header must name {', '.join(COLUMNS)}, as in the file "
        "that `crossfill tune` writes."
    )


def _faults(judged: JudgedFile) -> pl.DataFrame:
    """The reader's faults, and two that stock cannot have: it may be negative, and it adds up."""
    level, line, rows = pl.col("on_hand"), pl.col("line"), judged.good
    unread = pl.col("reason").str.replace(f"from {-MOST_UNITS:,} to", "from 0 to", literal=True)
    negative = pl.format("order_up_to is {}. Write a whole number, 0 or more.", level)
    repeated = pl.format(
        "'{}' at '{}' has another level on line {}. Keep one row.", "sku", "dc", "first_line"
    )
    return pl.concat(
        [
            judged.faults.with_columns(unread),
            rows.filter(level < 0).select(line, kind=pl.lit("negative"), reason=negative),
            rows.with_columns(first_line=line.first().over(KEY))
            .filter(level != level.first().over(KEY))
            .select(line, kind=pl.lit("repeated"), reason=repeated),
        ],
        how="vertical_relaxed",
    ).sort("line", maintain_order=True)


def at_levels(stock: Stock, levels: pl.DataFrame, grid: Grid) -> Stock:
    """The stock with the listed positions at their new levels, with nothing on order."""
    listed = np.zeros(grid.shape, dtype=np.bool_)
    listed[grid.cells(levels)] = True
    new = grid.array(levels, "order_up_to")
    return replace(
        stock,
        on_hand=np.where(listed, new, stock.on_hand),
        levels=np.where(listed, new, stock.levels),
        on_order=None if stock.on_order is None else np.where(listed, 0, stock.on_order),
    )


def zero_level_warnings(
    levels: np.ndarray, nights: Sequence[NightInputs], advice: str
) -> list[str]:
    """Names the positions that have orders and a level of 0, as after an empty shelf."""
    grid = Grid(nights[0])
    demand = sum((grid.demand(night) for night in nights), np.zeros(grid.shape, np.int64))
    unstocked = grid.table((levels == 0) & (demand > 0), units=demand)
    if unstocked.is_empty():
        return []
    dc, sku, _ = unstocked.sort("units", descending=True, maintain_order=True).row(0)
    share = percent(unstocked["units"].sum() / demand.sum())
    return [
        f"The level is 0 at {count(len(unstocked), 'position')} with orders, such as {sku} at "
        f"{dc}: {share} of the units ordered. Such a position is never stocked, which flatters "
        f"cross filling. Without order_up_to, the level is the extract's on_hand. {advice}"
    ]
