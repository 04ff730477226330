"""Judges the rows that have another number of cells than the header: theirs may have slipped."""

from dataclasses import dataclass, field

import polars as pl

from crossfill.intake.faults import counted, some_of
from crossfill.intake.files.headers import BLANKS, Header
from crossfill.schemas.tables import required_columns

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""


@dataclass
class Shape:
    """The width that a file's rows should have, and the flaws of those that lack it."""

    header: Header
    table: str
    usual_width: int
    flaws: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def judge(self, rows: list[Row], body: pl.DataFrame, delimiter: str, cut_off: int) -> None:
        """Note each row's flaw. `cut_off` is the last line if it has no line ending, else 0."""
        width = len(self.header.cells)
        named = max(place for place, cell in enumerate(self.header.cells) if cell) + 1
        needed = max(self.header.places[column] for column in required_columns(self.table)) + 1
        ends_empty = pl.col("text").str.ends_with(delimiter) & pl.col("style").is_not_null()
        writes_empty_cells = body.select(ends_empty.any()).item()
        shortened = []
        for line, cells in rows:
            fault = f"the row has {counted(len(cells), 'cell')} and the header {width}. "
            if len(cells) > width:
                harmless = len(cells) == self.usual_width or needed == named
                if not harmless or any(cell.strip(BLANKS) for cell in cells[named:]):
                    self.flaws[line] = (
                        fault + f"Put quotes around a value that holds {delimiter!r}."
                    )
            elif len(cells) < named:
                if len(cells) < needed or writes_empty_cells or line == cut_off:
                    self.flaws[line] = fault + "Give every cell, and check that none was cut off."
                elif len(cells) > 1 or needed == 1:
                    shortened.append(str(line))
        if shortened:
            self.warnings.append(
                f"the last cells were taken as empty in {counted(len(shortened), 'row')} with "
                f"fewer cells than the header (line {some_of(shortened)})."
            )
