"""Cuts a file of the orders of many dates into its nights."""

import datetime
import hashlib
from dataclasses import dataclass, replace

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.faults import counted
from crossfill.intake.files.data_rows import data_rows, listed
from crossfill.intake.raw import RawFile
from crossfill.intake.shaping.fields import certain_dates
from crossfill.intake.shaping.marks import FAULT, LEFT_OUT, UNDATED, RowFaults
from crossfill.intake.shaping.shaper import Shaper
from crossfill.schemas.settings.intake import IntakeSettings
from crossfill.schemas.tables import key_of

DATE = "order_date"


@dataclass(frozen=True)
class HistoryFile:
    """A file whose every order date is a night."""

    file: RawFile
    """Its cells are only the lines with no date, which could be any night's."""
    nights: dict[datetime.date, pl.DataFrame]

    def night(self, date: datetime.date) -> tuple[RawFile, str]:
        """A night's lines, and a SHA-256 that the lines of other nights do not change."""
        cells = pl.concat([self.nights[date], self.file.cells]).sort("line")
        content = cells.select(*self.file.headers, pl.col("flaw", FAULT).is_null()).write_csv()
        digest = hashlib.sha256(content.encode()).hexdigest()
        return replace(self.file, cells=cells), digest


def as_history(shaper: Shaper, settings: IntakeSettings) -> HistoryFile | None:
    """The file cut into nights, or None if it has no order dates.

    Each row's `business_date` is its own date, so every night is worked out in one pass.
    """
    today, formula = datetime.date.today(), shaper.formulas.get(DATE)
    if formula and formula.expression.reads_business_date:
        return None
    if (texts := shaper.text_of(DATE, today)) is None:
        return None
    is_body = shaper.file.cells["line"] > shaper.file.header_line
    if is_body.any() and not texts.filter(is_body).count():
        return None
    body = pl.select(pl.when(is_body).then(texts)).to_series()
    dates = certain_dates(shaper.file, body, settings.files.format_of("orders").date_order, today)
    file = shaper.shaped(dates)
    # Shaping drops repeated headers, and may so have left fewer rows.
    is_left = shaper.file.cells["line"].is_in(file.cells["line"].implode())
    cells = _data_rows(file, dates.filter(is_left), texts.filter(is_left))
    is_dated = pl.col("night").is_not_null()
    undated = cells.filter(~is_dated, ~pl.col(LEFT_OUT))
    _refuse_many(undated, cells.height, file, settings.validation.max_rejected_share)
    nights = cells.filter(is_dated).partition_by("night", as_dict=True, include_key=False)
    return HistoryFile(
        replace(file, cells=undated.drop("night")),
        {date: rows.filter(~pl.col(LEFT_OUT)) for (date,), rows in nights.items()},
    )


def _data_rows(file: RawFile, dates: pl.Series, texts: pl.Series) -> pl.DataFrame:
    """The rows with their `night`. Titles and totals go now, while all that they sum is there."""
    undated, keys = RowFaults(len(dates)), key_of("orders")
    undated.note(texts.is_null(), f"column {file.label(DATE)} is empty, {UNDATED}")
    undated.note(
        dates.is_null(), f"column {file.label(DATE)}: '", texts, f"' is not a date, {UNDATED}"
    )
    had = {FAULT: pl.lit(None, pl.String), LEFT_OUT: pl.lit(False)}
    had |= {name: pl.col(name) for name in had if name in file.cells.columns}
    cells = file.cells.with_columns(
        pl.coalesce(undated.column(), had[FAULT]).alias(FAULT),
        had[LEFT_OUT].alias(LEFT_OUT),
        dates.cast(pl.String).alias(DATE),
        *(pl.when(dates.is_not_null()).then(key).alias(listed(key)) for key in keys),
        night=dates,
    )
    return data_rows(file, cells)[0].drop(map(listed, keys))


def _refuse_many(undated: pl.DataFrame, total: int, file: RawFile, most_share: float) -> None:
    if undated.height > most_share * total:
        line, reason = undated.select("line", FAULT).row(0)
        raise InputError(
            f"{file.name}: {undated.height:,} of {counted(total, 'row')} have no date, and "
            f"validation.max_rejected_share allows {100 * most_share:g}%. Line {line}: {reason}"
        )
