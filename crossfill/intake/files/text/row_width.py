"""Judges the rows that have another number of cells than the header: theirs may have slipped."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from crossfill.intake.cells.spelling import BLANKS
from crossfill.intake.faults import counted, some_of
from crossfill.intake.files.headers import Header
from crossfill.intake.files.text.quoting import Splitter
from crossfill.intake.files.text.regular_lines import QUOTED, escaped
from crossfill.schemas.tables import required_columns

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""


@dataclass(frozen=True)
class Shape:
    """The width that a file's rows should have."""

    header: Header
    table: str
    delimiter: str
    usual_width: int

    def judge(
        self, irregular: list[Row], body: pl.DataFrame, cut_off: int
    ) -> tuple[pl.DataFrame, list[str]]:
        """The `flaw` of each `line` that has one, and warnings.

        `cut_off` is the last line if it has no line ending, else 0.
        """
        header, line, cells = self.header, pl.col("line"), pl.col("cells")
        width = len(header.cells)
        named = max(place for place, cell in enumerate(header.cells) if cell) + 1
        required = [header.places.get(column, 0) for column in required_columns(self.table)]
        needed = max([*required, *header.dc_places.values()]) + 1
        is_whole = pl.col("style").is_not_null() & cells.is_null()
        ends_empty = is_whole & pl.col("text").str.ends_with(self.delimiter)
        writes_empty_cells = body.select(ends_empty.any()).item()

        harmless = ((cells == self.usual_width) | (needed == named)) & ~pl.col("overflows")
        too_long = (cells > width) & ~harmless
        too_short = (cells < named) & ((cells < needed) | writes_empty_cells | (line == cut_off))
        rows = self._widths(irregular, body, named)
        flawed = rows.filter(too_long | too_short)
        faults = {
            count: f"the row has {counted(count, 'cell')} and the header {width}. "
            + (
                f"Put quotes around a value that holds {self.delimiter!r}."
                if count > width
                else "Give every cell, and check that none was cut off."
            )
            for count in flawed["cells"].unique()
        }
        flaw = cells.replace_strict(faults, default=None, return_dtype=pl.String)
        shortened = rows.filter(cells < named, ~too_short, (cells > 1) | (needed == 1))["line"]
        warnings = []
        if count := len(shortened):
            first = list(map(str, shortened.bottom_k(5).sort()))
            warnings.append(
                f"the last cells were taken as empty in {counted(count, 'row')} with fewer cells "
                f"than the header (line {some_of(first, count)})."
            )
        return flawed.select(line, flaw=flaw), warnings

    def _widths(self, irregular: list[Row], body: pl.DataFrame, named: int) -> pl.DataFrame:
        """The number of `cells` in each odd row, and whether it `overflows` the named columns."""
        mark = escaped(self.delimiter)
        text = pl.when(pl.col("cells") > len(self.header.cells)).then("text")
        quoted = pl.when(pl.col("style").is_in(QUOTED)).then(text)
        bare = quoted.str.replace_all(r'"\s*"', "").str.replace_all('"[^"]*"', "x").fill_null(text)
        filled = bare.str.replace(rf"[\s{mark}]+$", "").str.count_matches(mark) + 1
        ragged = body.drop_nulls("cells").select(
            "line", "cells", overflows=(filled > named).fill_null(False)
        )
        split = [
            (line, len(cells), any(cell.strip(BLANKS) for cell in cells[named:]))
            for line, cells in irregular
        ]
        return pl.concat([ragged, pl.DataFrame(split, ragged.schema, orient="row")])


class FlawedCells(Mapping[int, list[str]]):
    """The cells of each flawed line. A file that is refused for its flaws never needs them."""

    def __init__(self, lines: pl.DataFrame, irregular: list[Row], delimiter: str) -> None:
        self._lines, self._delimiter = lines.select("line", "text"), delimiter
        self._irregular = dict(irregular)

    @cached_property
    def _cells(self) -> dict[int, list[str]]:
        splitter = Splitter(self._delimiter)
        return {
            line: self._irregular.get(line) or splitter.split_row(text, (), width=0)[0]
            for line, text in self._lines.iter_rows()
        }

    def __getitem__(self, line: int) -> list[str]:
        return self._cells[line]

    def __iter__(self) -> Iterator[int]:
        return iter(self._lines["line"])

    def __len__(self) -> int:
        return self._lines.height
