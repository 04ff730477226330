"""An export's columns, with what their values show: their kind, and where else they occur."""

import datetime
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import polars as pl

from crossfill.intake.cells.dates import parse_dates
from crossfill.intake.cells.identifiers import DECORATIONS, unwrapped
from crossfill.intake.cells.numbers import USUAL_MARK, Numbers
from crossfill.intake.cells.spelling import simplified
from crossfill.intake.drafting.vocabulary import naming, tables_called
from crossfill.intake.raw import RawFile

MOST = 0.8
"""The share of a column that must be of a kind. Reports have totals and notes among their rows."""
SAMPLE = 300


@dataclass(eq=False)
class Profile:
    """One column of an export."""

    header: str
    file: RawFile
    rows: pl.DataFrame
    _shares: dict["Profile", float] = field(default_factory=dict)

    @property
    def cells(self) -> pl.Series:
        return self.rows[self.file.others[self.header]]

    @cached_property
    def values(self) -> pl.Series:
        """Each cell once."""
        return unwrapped(self.cells.drop_nulls().unique(maintain_order=True))

    @cached_property
    def identifiers(self) -> pl.Series:
        """Each value once, without what systems differ in: decoration, case and leading zeros."""
        text = pl.col("text")
        bare = pl.coalesce(*(text.str.extract(pattern) for pattern in DECORATIONS), text)
        loose = bare.str.to_lowercase().str.replace(r"^0+(.)", "$1").str.replace_all(r"\s+", " ")
        return self.values.to_frame("text").select(loose.unique()).to_series()

    @cached_property
    def is_unique(self) -> bool:
        return len(self.values) >= 0.95 * self.cells.count() >= 0.5 * self.rows.height

    @cached_property
    def numbers(self) -> pl.Series | None:
        """A number for each row, if the column is one of numbers."""
        sample = self.cells.drop_nulls().head(SAMPLE)
        if 2 * sample.str.contains(r"\pL{4}").sum() > len(sample):
            return None
        name = self.cells.name
        numbers = Numbers(self.file, self.rows, [name])
        marks = dict.fromkeys([USUAL_MARK.get(self.file.delimiter, "."), ".", ","])
        best = max((numbers.values(name, mark) for mark in marks), key=pl.Series.count)
        return best if best.count() >= MOST * self.cells.count() > 0 else None

    @cached_property
    def typical(self) -> float:
        """The median of its numbers."""
        return 0.0 if self.numbers is None else float(cast(float, self.numbers.median()))

    @cached_property
    def is_whole(self) -> bool:
        """Whether it could count units."""
        if self.numbers is None:
            return False
        return (
            (self.numbers - self.numbers.round()).abs() < 1e-6
        ).sum() >= MOST * self.cells.count()

    @cached_property
    def is_date(self) -> bool:
        sample = self.values.head(SAMPLE)
        # Many a plain number would do for a date.
        if not (naming(self.header, "order_date") or "date" in self.header.lower()):
            sample = sample.filter(sample.str.contains(r"^\w{1,4}[-./ ]\w{1,9}[-./, ]+[0-9]{2}"))
        dates, _ = parse_dates(sample, None, datetime.date.today())
        return dates.count() >= MOST * min(len(self.values), SAMPLE) > 0

    @cached_property
    def dates(self) -> list[datetime.date]:
        """Each of its dates, oldest first."""
        dates, _ = parse_dates(self.values, None, datetime.date.today())
        return dates.drop_nulls().unique().sort().to_list()

    def lies_between(self, least: float, most: float) -> bool:
        """Whether it is all numbers, and all within that range."""
        numbers = self.numbers
        if numbers is None or numbers.count() < self.cells.count():
            return False
        return bool(numbers.is_between(least, most).all())

    def share_in(self, other: "Profile") -> float:
        """The share of its values that the other has too."""
        if other not in self._shares:
            shared = int(self.identifiers.is_in(other.identifiers.implode()).sum())
            self._shares[other] = shared / max(len(self.identifiers), 1)
        return self._shares[other]

    def link(self, other: "Profile") -> float:
        """How surely the two hold the same identifiers, from 0 to 1."""
        least, most = sorted([self.share_in(other), other.share_in(self)])
        if simplified(self.header) == simplified(other.header):
            return most
        # Shops 1 to 50 take in products 1 to 35 and most quantities, so only all of them tell.
        if self._counts_up and other._counts_up:
            return 0.9 * most * least
        return 0.9 * most

    @cached_property
    def _counts_up(self) -> bool:
        numbers = self.identifiers.cast(pl.Int64, strict=False)
        return (numbers <= max(200, 3 * len(numbers))).sum() >= MOST * len(numbers)


@dataclass(eq=False)
class Export:
    """One table among the files: a file or a sheet, or several with the same headers."""

    path: str
    """The `path` setting that names it, from the folder of exports."""
    newest: str
    """The same, for the newest of its dates alone."""
    columns: list[Profile]
    parts: list[str] = field(default_factory=list)
    """Its sheets, or members of a zip, if the file has others too or several of them."""
    nights: list[datetime.date] = field(default_factory=list)
    """The dates in its files' names."""
    remark: str = ""
    """What is uncertain about its path."""
    is_sample: bool = False
    shares_file: bool = False
    """Whether its file holds other tables too."""

    @property
    def name(self) -> str:
        return self.path + (f"[{', '.join(self.parts)}]" if self.parts else "")

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @cached_property
    def called(self) -> set[str]:
        """The tables that its name suggests: its sheet's, its file's, or else its folder's."""
        names = [" ".join(self.parts), *reversed(self.path.split("/"))]
        return next(filter(None, map(tables_called, names)), set())


def profiles_of(file: RawFile) -> list[Profile]:
    """The file's columns."""
    rows = file.cells.filter(pl.col("line") > file.header_line, pl.col("flaw").is_null())
    return [Profile(header, file, rows) for header in file.others]


def stacked(alike: list[Export]) -> Export:
    """One export of pieces that have the same headers."""
    first = alike[0]
    if not first.columns:
        return first
    rows = pl.concat((each.columns[0].rows for each in alike), how="diagonal")
    return replace(
        first,
        columns=[Profile(each.header, each.file, rows) for each in first.columns],
        parts=list(dict.fromkeys(part for each in alike for part in each.parts)),
        nights=sorted({night for each in alike for night in each.nights}),
        is_sample=any(each.is_sample for each in alike),
    )


def best_named(columns: list[Profile], column: str, least: int) -> Profile | None:
    """The first of the columns that are best named for one of ours, if any is at `least` that."""
    best = max(columns, key=lambda each: naming(each.header, column), default=None)
    return best if best and naming(best.header, column) >= least else None


def are_unique(*columns: Profile) -> bool:
    """Whether hardly any two rows of an export agree in all of these."""
    rows = pl.DataFrame([each.cells for each in dict.fromkeys(columns)]).drop_nulls()
    return rows.height > 0 and rows.n_unique() >= 0.98 * rows.height
