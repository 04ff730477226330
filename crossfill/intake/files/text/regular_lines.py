"""Picks out the lines that are each one whole, well-formed row, and has Polars split them."""

import io
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from crossfill.intake.cells.spelling import trimmed
from crossfill.intake.files.headers import Header
from crossfill.intake.files.text.quoting import MOST_LINES_IN_A_ROW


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
    if usual_width > MOST_COLUMNS:
        return lines.with_columns(style=pl.lit(None, pl.UInt8))
    padding = f"(?:(?:D *){{{usual_width - width}}})?"
    row = f"(?:{{cell}})(?:D(?:{{cell}})){{{width - 1}}}{padding}"
    return _with_styles(lines, delimiter, row)


def classify_ragged(lines: pl.DataFrame, delimiter: str, width: int) -> pl.DataFrame:
    """Give a `style` to rows of any other number of `cells`, and fill up the short ones."""
    text, mark = pl.col("text"), escaped(delimiter)
    left = lines.select("text", "style").with_row_index().filter(pl.col("style").is_null())
    left = _with_styles(left, delimiter, "(?:{cell})(?:D(?:{cell}))*").drop_nulls("style")
    bare = left.select(text, pl.col("style").is_in(QUOTED).alias("quoted"))
    if bare["quoted"].any():
        unquoted = pl.when("quoted").then(text).str.replace_all('"[^"]*"', "")
        bare = bare.select(unquoted.fill_null(text))
    counts = bare["text"].str.count_matches(delimiter, literal=True).cast(pl.Int64) + 1
    fills = pl.Series([delimiter * count for count in range(width)])
    left = left.with_columns(text + fills.gather((width - counts).clip(0)), cells=counts)
    places = pl.repeat(None, lines.height, dtype=pl.UInt32, eager=True)
    ragged = left.drop("index")[
        places.scatter(left["index"], pl.int_range(left.height, eager=True))
    ]
    lines = lines.with_columns(
        ragged["text"].fill_null(lines["text"]),
        ragged["style"].fill_null(lines["style"]),
        ragged["cells"],
    )
    return lines.filter(pl.col("cells").is_null() | text.str.contains(rf'[^{mark}"\s]'))


def escaped(delimiter: str) -> str:
    """The delimiter as a pattern."""
    return f"\\x{ord(delimiter):02x}"


def _with_styles(lines: pl.DataFrame, delimiter: str, row: str) -> pl.DataFrame:
    """Add the first `style` whose `{cell}` makes each line a `row`."""
    styles = pl.repeat(None, lines.height, dtype=pl.UInt8, eager=True)
    left = lines.select("text").with_row_index()
    for number, style in enumerate(STYLES):
        if left.is_empty():
            break
        pattern = row.replace("{cell}", style.cell).replace("D", escaped(delimiter))
        fits = left["text"].str.contains(f"^{pattern}$")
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
    places = {name: str(place) for name, place in header.read.items()}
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
        cells = cells.select(cleaned).select(alike["line"], **places)
        cells = cells.with_columns(indented=pl.col("first").is_null())
        if "cells" in alike.columns and cells["indented"].any():
            # A title or a note may start in any column.
            start = f'^[{escaped(delimiter)}" ]*([^{escaped(delimiter)}"]*)'
            later = alike.select(
                pl.when(pl.col("cells").is_not_null()).then(
                    trimmed(pl.col("text").str.extract(start))
                )
            )
            cells = cells.with_columns(first=cells["first"].fill_null(later.to_series()))
        yield cells
