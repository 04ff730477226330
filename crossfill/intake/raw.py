"""A night's files as cells of text: found and split, but not yet judged."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate

import polars as pl

from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import TABLES


def native(column: str) -> str:
    """The name of the flag that marks a column's cells as stored numbers, not written ones."""
    return f"{column} is native"


def with_cells(cells: pl.DataFrame, *columns: pl.Series) -> pl.DataFrame:
    """Add columns, cut into the frame's own blocks. Polars would otherwise copy the whole frame."""
    sizes = cells["line"].chunk_lengths()
    blocks = list(zip(accumulate(sizes, initial=0), sizes, strict=False))
    return cells.with_columns(
        pl.concat([column.slice(*block) for block in blocks])
        for column in map(pl.Series.rechunk, columns)
    )


@dataclass(frozen=True)
class RawFile:
    """One file of a table, or one of several sheets or zip members."""

    name: str
    """Its path within the site. A part's is like `orders.xlsx[Sheet2]`."""
    table: str
    form: str
    """What it was read as, such as `UTF-8 text split at semicolons`."""
    headers: dict[str, str]
    """The file's header for each of the table's columns that it has."""
    header_line: int
    cells: pl.DataFrame
    """A row for each of the file's, titles too. Beside the columns of `headers` as trimmed text,
    it has the `line`, the row's `first` cell, and its `flaw` if it is too long or too short."""
    delimiter: str | None = None
    flawed_cells: Mapping[int, list[str]] = field(default_factory=dict)
    """Every cell of each flawed row, by line."""
    warnings: tuple[str, ...] = ()
    all_headers: tuple[str, ...] = ()
    others: dict[str, str] = field(default_factory=dict)
    """The column of `cells` that holds each further header that was asked for."""
    part_of: str | None = None

    @property
    def source(self) -> str:
        """The name of the whole file."""
        return self.part_of or self.name

    def label(self, column: str) -> str:
        """A column's name in messages, with the file's own name for it where that differs."""
        if column not in self.headers:
            return next(header for header, kept in self.others.items() if kept == column)
        header = self.headers[column]
        return column if header.lower() == column else f"{column} ({header})"


def dcs_named(files: Iterable[RawFile]) -> frozenset[str]:
    """Whatever these files give as a DC."""
    return frozenset(
        dc
        for file in files
        for column, declared in TABLES[file.table].columns.items()
        if column in file.headers
        and (column == "dc" or declared.metadata.get("listed_in") == "dcs")
        for dc in file.cells[column].drop_nulls().unique()
    )


@dataclass(frozen=True)
class RawNight:
    """Every file of a night. A table is left out if one of its files could not be read."""

    site_name: str
    business_date: datetime.date
    settings: Settings
    files: dict[str, list[RawFile]]
    file_hashes: dict[str, str]
    warnings: tuple[str, ...] = ()
