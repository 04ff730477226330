"""One sheet of a workbook, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from crossfill.intake.files.headers import SEARCHED_ROWS


class Merge(NamedTuple):
    """A cell that spans rows, counted from 0 like its column."""

    column: int
    top: int
    bottom: int


@dataclass
class Markings:
    """What a sheet says about its cells besides their values."""

    hidden_rows: list[int] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    uncalculated: dict[tuple[int, int], str] = field(default_factory=dict)
    """The formulas that have no result, by row and column."""


@dataclass
class Sheet:
    """A sheet's cells from its first row. What only a sheet that is read needs comes on demand."""

    name: str
    texts: pl.DataFrame
    is_visible: bool
    stored_numbers: Callable[[int], pl.Series]
    """A column's cells that are numbers and not text, as text at full precision."""
    read_markings: Callable[[], Markings]
    kind: str = "sheet"

    @cached_property
    def markings(self) -> Markings:
        """Its hidden rows, merged cells and formulas."""
        return self.read_markings()

    @cached_property
    def top_rows(self) -> list[list[str]]:
        """The rows that may be the header. A merged cell is in each row that it spans."""
        top = self.texts.head(SEARCHED_ROWS)
        columns = [self.unmerged(top.to_series(place), place) for place in range(top.width)]
        return [list(row) for row in pl.DataFrame(columns).fill_null("").iter_rows()]

    def unmerged(self, cells: pl.Series, place: int) -> pl.Series:
        """The cells of the column at `place`, with a merged one in each row that it spans."""
        if not (merges := self._merges.get(place)):
            return cells
        sources = np.arange(len(cells))
        for _, top, bottom in merges:
            sources[top : bottom + 1] = top
        return cells.gather(sources)

    @cached_property
    def _merges(self) -> dict[int, list[Merge]]:
        by_column: dict[int, list[Merge]] = {}
        for merge in sorted(self.markings.merges):
            merges = by_column.setdefault(merge.column, [])
            if merge.bottom > merge.top and (not merges or merge.top > merges[-1].bottom):
                merges.append(merge)
        return by_column
