"""Reads delimited text. Polars splits the lines that it cannot get wrong, and Python the rest."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import BLANKS, trimmed
from crossfill.intake.files.encodings import Text
from crossfill.intake.files.headers import SEARCHED_ROWS, Header, WantedColumns
from crossfill.intake.files.layout.row_words import labels_in_lines
from crossfill.intake.files.text.quoting import Splitter
from crossfill.intake.files.text.regular_lines import (
    classify,
    classify_ragged,
    join_broken_rows,
    split_regular,
)
from crossfill.intake.files.text.row_width import FlawedCells, Row, Shape
from crossfill.intake.raw import RawFile, with_cells
from crossfill.schemas.tables import is_nightly

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
BLOCK_LINES = 200_000
"""Lines that are split at a time, which keeps the working copies small."""


def read_delimited(name: str, text: Text, wanted: WantedColumns) -> tuple[RawFile, Header]:
    """Split a text file into cells, keeping each row's line as an editor counts it."""
    lines = pl.read_lines(text.data, name="text", row_index_name="line", row_index_offset=1)
    lines = lines.cast({"line": pl.Int64})
    delimiter, top, number = _find_header(lines["text"].head(10 * SEARCHED_ROWS).to_list(), wanted)
    header_line, header_cells = top[number]
    header, width = wanted.match(header_cells, header_line), len(header_cells)
    usual = Counter(len(cells) for _, cells in top[number + 1 :]).most_common(1)
    shape = Shape(header, wanted.table, delimiter, max([width, *(count for count, _ in usual)]))
    body = lines.slice(header_line + sum(cell.count("\n") for cell in header_cells))
    body = classify(body, delimiter, width, shape.usual_width)
    body = join_broken_rows(body, delimiter, width, shape.usual_width)
    if is_ragged := body["style"].has_nulls():
        body = classify_ragged(body, delimiter, width)
    irregular, taken_in = _split_irregular(body, lines["text"], delimiter, shape.usual_width)
    if taken_in:
        body = body.filter(~pl.col("line").is_in(taken_in))
    others = _frame_of(irregular, header)

    blocks = [_frame_of(top[:number], header)]
    for block in body.iter_slices(BLOCK_LINES):
        parts = [
            *split_regular(block, header, delimiter),
            others.filter(pl.col("line").is_between(block["line"][0], block["line"][-1])),
        ]
        cells = pl.concat(parts)
        blocks.append((cells if cells["line"].is_sorted() else cells.sort("line")).rechunk())
    cells = pl.concat(blocks).with_columns(flaw=pl.lit(None, pl.String))
    flawed, warnings = body.clear(), list[str]()
    if is_ragged:
        cut_off = 0 if text.data.endswith(b"\n") else lines.height
        flaws, warnings = shape.judge(irregular, body, cut_off)
        cells = _with(cells, flaws)
        flawed = body.filter(pl.col("line").is_in(flaws["line"].implode()))
    if is_nightly(wanted.table):
        cells = _with(cells, labels_in_lines(body, delimiter))
    form = f"{text.encoding} text split at {DELIMITERS[delimiter]}"
    file = header.file_of(name, wanted.table, form, header_line, cells)
    return replace(
        file,
        delimiter=delimiter,
        flawed_cells=FlawedCells(flawed, irregular, delimiter),
        warnings=(*file.warnings, *warnings),
    ), header


def _with(cells: pl.DataFrame, marks: pl.DataFrame) -> pl.DataFrame:
    """Add a column that `marks` gives for some lines."""
    if marks.is_empty():
        return cells
    spread = cells.select("line").join(marks, on="line", how="left", maintain_order="left")
    return with_cells(cells, spread.to_series(1))


def _find_header(lines: list[str], wanted: WantedColumns) -> tuple[str, list[Row], int]:
    """The delimiter that gives the best header, the first rows, and the header's number."""
    declared = re.match(r'"?sep=([,;\t|])', lines[0], re.IGNORECASE)
    choices = []
    for delimiter in declared[1] if declared else DELIMITERS:
        rows = list(_top_rows(lines, delimiter, start=1 if declared else 0))
        if not rows:
            continue
        number = wanted.header_among([cells for _, cells in rows])
        choices.append((delimiter, rows, number))
        if len(rows[number][1]) > 1 and wanted.fit(rows[number][1]):
            return choices[-1]
    if not choices:
        raise InputError("it has no header. Export it again, with a header even if it has no rows.")
    return max(choices, key=lambda choice: wanted.likeness(choice[1][choice[2]][1]))


def _top_rows(lines: list[str], delimiter: str, start: int) -> Iterator[Row]:
    splitter, found = Splitter(delimiter), 0
    while start < len(lines) and found < SEARCHED_ROWS:
        following = (lines[at] for at in range(start + 1, len(lines)))
        cells, more = splitter.split_row(lines[start], following, width=0)
        if any(cell.strip(BLANKS) for cell in cells):
            found += 1
            yield start + 1, cells
        start += 1 + more


def _split_irregular(
    body: pl.DataFrame, lines: pl.Series, delimiter: str, width: int
) -> tuple[list[Row], list[int]]:
    """The rows that start on the other lines, and the further lines that they take in."""
    splitter = Splitter(delimiter)
    rows: list[Row] = []
    taken_in: list[int] = []
    for line, text in body.filter(pl.col("style").is_null()).select("line", "text").iter_rows():
        if taken_in and line <= taken_in[-1]:
            continue
        following = (lines[at] for at in range(line, len(lines)))
        cells, more = splitter.split_row(text, following, width)
        taken_in += range(line + 1, line + 1 + more)
        if any(cell.strip(BLANKS) for cell in cells):
            rows.append((line, cells))
    return rows, taken_in


def _frame_of(rows: list[Row], header: Header) -> pl.DataFrame:
    columns = {
        name: [cells[place] if place < len(cells) else None for _, cells in rows]
        for name, place in (header.read | {"indented": header.first_place}).items()
    }
    # A title or a note may start in any column.
    columns["first"] = [next(cell for cell in cells if cell.strip(BLANKS)) for _, cells in rows]
    frame = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String))
    lines = pl.Series("line", [line for line, _ in rows], pl.Int64)
    return frame.select(trimmed(pl.all())).select(
        lines, *header.read, "first", pl.col("indented").is_null()
    )
