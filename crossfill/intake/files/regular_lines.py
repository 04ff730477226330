"""Picks out the lines that are each one whole, well-formed row, and has Polars split them."""

import io
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from crossfill.intake.files.headers import Header, trimmed
from crossfill.intake.files.quoting import MOST_LINES_IN_A_ROW


class Style(NamedTuple):
    """A way of writing cells that Polars cannot get wrong."""

    cell: str
    """A pattern for one cell, in which `D` stands for the delimiter."""
    quote: str | None
    needs_trimming: bool


EDGE = r'[!-~&&[^D"\\]]'
"""A character that starts or ends a cell with nothing to trim."""
STYLES = (
    Style(rf'(?:{EDGE}(?:[^D\\\n]*(?:{EDGE}|"))?)?', None, needs_trimming=False),
    Style(rf'"(?:{EDGE}(?:[^"]*{EDGE})?)?"|(?:{EDGE}(?:[^D"\n]*{EDGE})?)?', '"', False),
    Style(r' *[^D" ](?:[^D\\\n]|\\+[^D"\\\n])*| *', None, needs_trimming=True),
    Style(r'"(?:[^"]|"")*"|[^D"\n]*', '"', needs_trimming=True),
)
"""The quickest first: trimming takes longer than splitting."""
QUOTED = [number for number, style in enumerate(STYLES) if style.quote]
MOST_COLUMNS = 1000
"""The patterns of wider rows grow too large to compile."""


def classify(lines: pl.DataFrame, delimiter: str, width: int, usual_width: int) -> pl.DataFrame:
    """Add the number of the first `style` in which each line is a whole row, or null."""
    styles = pl.repeat(None, lines.height, dtype=pl.UInt8, eager=True)
    left = lines.select("text").with_row_index()
    for number, style in enumerate(STYLES):
        if left.is_empty() or usual_width > MOST_COLUMNS:
            break
        padding = f"(?:(?:D *){{{usual_width - width}}})?"
        row = f"^(?:{style.cell})(?:D(?:{style.cell})){{{width - 1}}}{padding}$"
        fits = left["text"].str.contains(row.replace("D", f"\\x{ord(delimiter):02x}"))
        styles.scatter(left["index"].filter(fits), number)
        left = left.filter(~fits)
    return lines.with_columns(style=styles)


def join_broken_rows(
    lines: pl.DataFrame, delimiter: str, width: int, usual_width: int
) -> pl.DataFrame:
    """Join the lines of each row that has a quoted line break, if no quote leaves any doubt."""
    if not lines["style"].has_nulls():
        return lines
    text = pl.col("text")
    odd = text.str.count_matches('"', literal=True) % 2 * pl.col("style").is_null()
    marked = lines.with_columns(odd=odd).with_columns(seen=pl.col("odd").cum_sum())
    is_broken = (pl.col("seen") % 2 == 1) | (pl.col("odd") == 1)
    rows = (
        marked.filter(is_broken)
        .group_by((pl.col("seen") + 1) // 2, maintain_order=True)
        .agg(
            pl.first("line"),
            text.str.join("\n"),
            # Lines that could each be a row may be rows, between a stray quote and an inch mark.
            doubtful=text.str.count_matches(delimiter, literal=True).min() >= width - 1,
            length=pl.len(),
        )
    )
    if rows.is_empty() or rows["doubtful"].any() or rows["length"].gt(MOST_LINES_IN_A_ROW).any():
        return lines
    rows = classify(rows.select("line", "text"), delimiter, width, usual_width)
    if not rows["style"].is_in(QUOTED).fill_null(False).all():
        return lines
    return marked.filter(~is_broken).select(lines.columns).merge_sorted(rows, "line")


def split_regular(lines: pl.DataFrame, header: Header, delimiter: str) -> Iterator[pl.DataFrame]:
    """For each style among the lines: the `line`, the table's cells and the `first` cell."""
    places = {name: str(place) for name, place in header.places.items()}
    places["first"] = str(header.first_place)
    for number in lines["style"].drop_nulls().unique():
        style, alike = STYLES[number], lines.filter(style=number)
        buffer = io.BytesIO()
        buffer.write(delimiter.join(map(str, range(len(header.cells)))).encode() + b"\n")
        alike.select("text").write_csv(buffer, include_header=False, quote_style="never")
        cells = pl.read_csv(
            buffer.getvalue(),
            separator=delimiter,
            quote_char=style.quote,
            columns=sorted(set(places.values())),
            infer_schema=False,
            truncate_ragged_lines=True,
        )
        cleaned = trimmed(pl.all()) if style.needs_trimming else pl.all().replace("", None)
        yield cells.select(cleaned).select(alike["line"], **places)
