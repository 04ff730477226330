"""Each sign that an unread column matters, with the line of settings that would read it."""

import datetime
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from crossfill.intake.cells import words
from crossfill.intake.cells.dates import parse_dates
from crossfill.intake.cells.words import says
from crossfill.intake.faults import counted, some_of
from crossfill.intake.raw import RawFile
from crossfill.intake.shaping.recipe import Recipe
from crossfill.intake.sql.expression import quoted

MOST_STATUSES = 200
MONTHS_DAYS, WEEKS_DAYS, MANY_DATES = 45, 14, 10
"""Orders are a history if their dates span months, or weeks in which most days have some."""


class Doubt(NamedTuple):
    header: str
    finding: str
    remedy: str


@dataclass(frozen=True)
class Extract:
    """A file's good rows: the cells of its unread columns, and the table's values."""

    file: RawFile
    rows: pl.DataFrame
    good: pl.DataFrame
    recipe: Recipe
    night: datetime.date

    @property
    def figure(self) -> str:
        return "quantity" if self.file.table == "orders" else "on_hand"

    def columns(self, pattern: str, unless: str | None = None) -> Iterator[tuple[str, pl.Series]]:
        for header, column in self.file.others.items():
            if says(header, pattern, unless):
                yield header, self.rows[column]

    def figure_says(self, pattern: str) -> bool:
        return says(self.file.headers[self.figure], pattern)

    def keeping(self, condition: str) -> str:
        """The line that adds a condition to the table's `where`."""
        where = f"({self.recipe.where}) AND {condition}" if self.recipe.where else condition
        return f"`where = {_toml(where)}` under [files.{self.file.table}]"

    def figuring(self, step: str | None = None, header: str | None = None) -> str:
        """The line that takes the figure a step further, or from another header."""
        source, now = self.recipe.columns.get(self.figure), self.file.headers[self.figure]
        start = f"({now})" if source and source.sql == now else quoted(now)
        value = _toml(header) if header else f"{{ sql = {_toml(f'{start} {step}')} }}"
        return f"`{self.figure} = {value}` under [columns.{self.file.table}]"


def _statuses(extract: Extract) -> Iterator[Doubt]:
    gone = rf"\b(?:{words.GONE[extract.file.table]})\b"
    counts_as = "demand" if extract.file.table == "orders" else "stock that can ship"
    for header, cells in extract.columns(f"{words.STATUS}|{gone}"):
        values = cells.drop_nulls().unique().sort()
        is_flag = says(header, gone, rf"{words.NOT_YET}|\bq(?:ty|uantity)\b") and len(values) < 3
        if not is_flag:
            values = values.filter(values.str.contains(f"(?i){words.GONE[extract.file.table]}"))
        found = [
            value
            for value in values.head(MOST_STATUSES)
            if says(value, gone, words.NOT_YET) or (is_flag and value.lower() in words.FLAG_IS_SET)
        ]
        if found:
            listed = ", ".join("'" + value.replace("'", "''") + "'" for value in found)
            yield Doubt(
                header,
                f"the column {header!r} is not read, so {_rows(cells.is_in(found))} "
                f"with {some_of([repr(value) for value in found])} counted as {counts_as}.",
                f"To leave them out, set {extract.keeping(f'{quoted(header)} NOT IN ({listed})')}.",
            )


def _endings(extract: Extract) -> Iterator[Doubt]:
    if extract.file.table != "orders":
        return
    for header, cells in extract.columns(words.ENDED, rf"\bq(?:ty|uantity)\b|{words.MONEY}"):
        # A column that is never empty holds a deadline, or a stand-in for none.
        if says(header, words.WHEN_OR_WHY) and 0 < cells.count() < len(cells):
            yield Doubt(
                header,
                f"the column {header!r} is not read, so {counted(cells.count(), 'row')} in which "
                "it is filled counted as demand.",
                f"To leave them out, set {extract.keeping(f'{quoted(header)} IS NULL')}.",
            )


def _parts_of_the_figure(extract: Extract) -> Iterator[Doubt]:
    table = extract.file.table
    if table == "orders" and extract.figure_says(f"{words.LEFT}|{words.TAKEN[table]}"):
        return
    for header, cells in extract.columns(words.TAKEN[table], words.NO_QUANTITY):
        if not (marked := _figures(cells).str.contains("[1-9]")).any():
            continue
        finding = f"the column {header!r} is not read, and is not 0 in {_rows(marked)}."
        less, more = (extract.figuring(f"{sign} coalesce({quoted(header)}, 0)") for sign in "-+")
        if table == "orders":
            remedy = f"To count only what is still to be supplied, set {less}."
        elif not extract.figure_says(words.AVAILABLE):
            remedy = f"If those units cannot ship, and are not for tonight's orders, set {less}."
        elif says(header, "reserv|allocated|committed"):
            remedy = f"If those units are for tonight's orders, they count twice: set {more}."
        else:
            continue
        yield Doubt(header, finding, remedy)


def _open_quantities(extract: Extract) -> Iterator[Doubt]:
    if extract.file.table != "orders" or extract.figure_says(
        f"{words.LEFT}|{words.TAKEN['orders']}"
    ):
        return
    for header, cells in extract.columns(words.LEFT, words.NO_QUANTITY):
        quantity = extract.good["quantity"].abs().cast(pl.String)
        # In whichever style they are written: 1.200 by its digits, and 12,00 by its whole part.
        digits = cells.str.replace_all("[^0-9]", "")
        whole = cells.str.replace(r"[.,]0*$", "").str.replace_all("[^0-9]", "")
        if len(_figures(cells)) and (marked := (digits != quantity) & (whole != quantity)).any():
            yield Doubt(
                header,
                f"the column {header!r} is not read, and differs from the quantity in "
                f"{_rows(marked)}.",
                f"If it is what is still to be supplied, set {extract.figuring(header=header)}.",
            )


def _units(extract: Extract) -> Iterator[Doubt]:
    if extract.figure_says(f"{words.FACTOR}|{words.IN_BASE_UNITS}"):
        return
    is_in_packs = extract.figure_says(words.PACK)
    factor = f"{words.FACTOR}|{words.PACK_SIZE}" if is_in_packs else words.FACTOR
    factors = list(extract.columns(factor, rf"{words.MONEY}|\b(?:rate|currency|cost)\b"))
    for header, cells in factors:
        if (marked := ~_figures(cells).str.contains("^[01](?:[.,]0*)?$")).any():
            converted = extract.figuring(f"* coalesce({quoted(header)}, 1)")
            yield Doubt(
                header,
                f"the column {header!r} is not read, and is not 1 in {_rows(marked)}.",
                f"To count single units, set {converted}.",
            )
    if any(len(_figures(cells)) for _, cells in factors):
        return
    for header, cells in extract.columns(words.UNIT, f"{words.MONEY}|{words.IN_BASE_UNITS}"):
        units = cells.drop_nulls().unique().sort()
        units = units.filter(units.str.contains(r"^\W*\pL"))
        packs = units.filter(units.str.contains(words.PACK))
        if len(units) > 1 and packs.is_empty():
            pairs = extract.good.select("sku", unit=cells.str.to_lowercase()).drop_nulls().unique()
            packs = units if pairs["sku"].is_duplicated().any() else packs
        if len(packs):
            unit = packs[0].replace("'", "''")
            step = f"* CASE {quoted(header)} WHEN '{unit}' THEN 10 ELSE 1 END"
            yield Doubt(
                header,
                f"the column {header!r} is not read, so figures in "
                f"{some_of([repr(unit) for unit in units])} all counted as single units.",
                f"To convert them, set {extract.figuring(step)}, with the true number for 10.",
            )


def _stock_dates(extract: Extract) -> Iterator[Doubt]:
    if extract.file.table != "inventory":
        return
    for header, dates in _unread_dates(extract):
        if len(dates) > 1 and not says(header, r"\b(?:creat\w*|in|order\w*|purchase\w*)\b"):
            yield Doubt(
                header,
                f"the column {header!r} is not read, so the stock of {len(dates):,} dates, from "
                f"{dates[0]} to {dates[-1]}, was added up.",
                f"To keep tonight's, set {extract.keeping(f'{quoted(header)} = business_date')}.",
            )


def _order_dates(extract: Extract) -> Iterator[Doubt]:
    if extract.file.table != "orders":
        return
    if header := extract.file.headers.get("order_date"):
        columns = [(header, extract.good["order_date"].drop_nulls().unique().sort())]
    else:
        columns = list(_unread_dates(extract))
    for header, dates in columns:
        days = (dates[-1] - dates[0]).days if len(dates) else 0
        if days > MONTHS_DAYS or (days > WEEKS_DAYS and len(dates) >= MANY_DATES):
            path = extract.recipe.files.path
            if path and "{date" not in path and "order_date" not in extract.file.headers:
                line = f"`order_date = {_toml(header)}` under [columns.orders]"
            else:
                line = extract.keeping(f"{quoted(header)} = business_date")
            yield Doubt(
                header,
                f"the column {header!r} runs from {dates[0]} to {dates[-1]}, and all those orders "
                "counted as tonight's.",
                f"To plan each date as a night of its own, set {line}.",
            )


def _unread_dates(extract: Extract) -> Iterator[tuple[str, pl.Series]]:
    for header, cells in extract.columns(words.DATE, words.OTHER_DATE):
        dates, _ = parse_dates(cells.unique(), extract.recipe.form.date_order, extract.night)
        yield header, dates.drop_nulls().unique().sort()


def _rows(marked: pl.Series) -> str:
    return counted(int(marked.sum()), "row")


def _figures(cells: pl.Series) -> pl.Series:
    return cells.filter(cells.str.contains(r"^[-+(]?[0-9][0-9., ']*[-)]?$"))


def _toml(text: str) -> str:
    is_plain = '"' in text and not re.search(r"['\x00-\x1f]", text)
    return f"'{text}'" if is_plain else json.dumps(text, ensure_ascii=False)


SIGNS = (
    _statuses,
    _endings,
    _parts_of_the_figure,
    _open_quantities,
    _units,
    _stock_dates,
    _order_dates,
)
