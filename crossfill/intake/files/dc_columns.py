"""Reads an extract that has a column for each DC."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache

import polars as pl

from crossfill.intake.cells.spelling import simplified, words_of
from crossfill.intake.files.header_advice import other_names
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import required_columns

NOTHING = ["-", "–", "—"]
"""What a table of figures shows where it has none."""
FILLERS = {"current", "in", "at", "of", "sum", "units", "pcs"}


def figure_of(table: str) -> str:
    """The column that counts an extract's units."""
    return required_columns(table)[-1]


def dc_called(text: str, dcs: frozenset[str]) -> str | None:
    """The one DC that the text names, whatever its case and punctuation."""
    return text if text in dcs else _by_spelling(dcs).get(simplified(text))


def columns_by_dc(
    row: Sequence[str], dcs: frozenset[str], table: str, mapped: str | None
) -> dict[str, int]:
    """The place of each DC's figure, under a header like `DC1`, `Stock DC1` or `DC1 (qty)`."""
    figure = figure_of(table)
    by_measure: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for place, cell in enumerate(row if dcs else ()):
        if found := _dc_and_measure(cell.strip(), dcs):
            by_measure[found[1]].append((found[0], place))
    names = [figure, *other_names(table, figure), *["inventory", "soh"] * (table == "inventory")]
    measures = [*names, *(f"{one}{other}" for one in names for other in names)]
    for measure in map(_measure, [mapped] if mapped else ["", *measures]):
        if found_places := by_measure.get(measure):
            return dict(found_places) if len(dict(found_places)) == len(found_places) else {}
    return {}


def columns_like(row: Sequence[str], places: Collection[int]) -> list[str]:
    """Other headers that may be a DC's: among the DCs' columns, or spelled like all of them."""

    def form(place: int) -> str:
        return re.sub("[0-9]+", "0", simplified(row[place]))

    forms = set(map(form, places))
    is_block = max(places) - min(places) <= len(places)
    return [
        cell
        for place, cell in enumerate(row)
        if cell and place not in places and "total" not in cell.lower()
        if {form(place)} == forms
        or (is_block and len(places) > 2 and min(places) < place < max(places))
    ]


def with_row_for_each_dc(file: RawFile, columns: dict[str, str]) -> RawFile:
    """One row for each filled cell of the DCs' `columns`, in the order of the DCs."""
    figure = figure_of(file.table)
    below = file.cells.filter(pl.col("line") > file.header_line)
    below = below.filter(pl.col("sku").ne_missing(file.headers["sku"]))
    flags = [native(column) for column in columns.values()]
    parts = [
        below.with_columns(
            pl.lit(dc).alias("dc"),
            pl.col(column).alias(figure),
            (pl.col(flag) if flag in below.columns else pl.lit(False)).alias(native(figure)),
        )
        .filter(
            ~pl.col(figure).is_in(NOTHING)
            | (pl.col("flaw").is_not_null() & pl.col("sku").is_not_null())
        )
        .drop(set(columns.values()) - set(file.others.values()), *flags, strict=False)
        for (dc, column), flag in zip(columns.items(), flags, strict=True)
    ]
    return replace(
        file,
        form=f"{file.form}, with a column for each of {len(columns)} DCs",
        headers=file.headers | {"dc": "dc", figure: figure},
        cells=pl.concat(parts),
    )


def _dc_and_measure(header: str, dcs: frozenset[str]) -> tuple[str, str] | None:
    """The DC that a header starts or ends with, and what the rest says."""
    if dc := dc_called(header, dcs):
        return dc, ""
    words = words_of(header)[:12]
    for length in range(len(words) - 1, 0, -1):
        for name, rest in ((words[:length], words[length:]), (words[-length:], words[:-length])):
            if dc := dc_called("".join(name), dcs):
                return dc, _measure(" ".join(rest))
    return None


def _measure(text: str) -> str:
    return "".join(word for word in words_of(text) if word not in FILLERS)


@lru_cache(maxsize=4)
def _by_spelling(dcs: frozenset[str]) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for dc in dcs:
        found[simplified(dc)] = None if simplified(dc) in found else dc
    return found | {"": None}
