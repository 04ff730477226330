"""A file's columns by their headers, as text, numbers or dates."""

import datetime
from collections.abc import Collection

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.dates import parse_dates
from crossfill.intake.cells.identifiers import unwrapped
from crossfill.intake.cells.numbers import MARKS, Numbers, numeric_columns
from crossfill.intake.cells.spelling import simplified
from crossfill.intake.raw import RawFile
from crossfill.intake.sql.operands import Kind, Operand
from crossfill.schemas.settings.files import FileFormat

SAMPLED_CELLS = 1000


class Fields:
    """The columns that the reader kept beside the table's own."""

    def __init__(self, file: RawFile, form: FileFormat, night: datetime.date) -> None:
        self.file, self._form, self._night = file, form, night
        self._is_body = file.cells["line"] > file.header_line

    def header(self, name: str) -> str | None:
        """The file's spelling of a header, or None if it has none."""
        if name in self.file.others:
            return name
        alike = [header for header in self.file.others if simplified(header) == simplified(name)]
        if len(alike) > 1:
            raise InputError(
                f"{self.file.name}: {name!r} could be the header {' or '.join(map(repr, alike))}. "
                "Spell it exactly in crossfill.toml."
            )
        return next(iter(alike), None)

    def text(self, name: str) -> pl.Series:
        return unwrapped(self.file.cells[self._column(name)])

    def content(self, name: str) -> Kind | None:
        """What most of a column's first cells are. None if it has none."""
        column = self._column(name)
        sample = self.file.cells.filter(self._is_body, pl.col(column).is_not_null())
        if (sample := sample.head(SAMPLED_CELLS)).is_empty():
            return None
        numbers = Numbers(self.file, sample, columns=[column])
        if 2 * max(numbers.values(column, mark).count() for mark in MARKS) >= sample.height:
            return "number"
        dates, _ = parse_dates(sample[column], self._form.date_order, self._night)
        return "date" if 2 * dates.count() >= sample.height else "text"

    def values(
        self, operands: Collection[Operand], whole: Collection[str]
    ) -> dict[Operand, pl.Series]:
        """Each operand's values, with nulls where a cell is not of its kind.

        The headers in `whole` feed a count of units, which may settle the decimal mark.
        """
        values = {}
        if figures := [self._column(header) for header, kind in operands if kind == "number"]:
            counts = [column for column in map(self._column, whole) if column in figures]
            own = [] if self._form.decimal_mark else numeric_columns(self.file)
            rows = self._body_only([*figures, *own])
            numbers = Numbers(
                self.file, rows, columns=list(dict.fromkeys(figures + own)), whole=counts
            )
            mark = self._form.decimal_mark or numbers.decimal_mark()
        for operand in operands:
            column = self._column(operand.header)
            if operand.kind == "number":
                values[operand] = numbers.values(column, mark)
            elif operand.kind == "date":
                texts = self._body_only([column])[column]
                values[operand] = certain_dates(
                    self.file, texts, self._form.date_order, self._night
                )
            else:
                values[operand] = self.text(operand.header)
        return values

    def _column(self, name: str) -> str:
        return self.file.others[self.header(name) or name]

    def _body_only(self, columns: list[str]) -> pl.DataFrame:
        """The cells, with those of the titles empty: they have no say in the file's style."""
        if self._is_body.all():
            return self.file.cells
        return self.file.cells.with_columns(
            pl.when(self._is_body).then(name).alias(name) for name in {*columns}
        )


def certain_dates(
    file: RawFile, texts: pl.Series, order: str | None, night: datetime.date
) -> pl.Series:
    """Dates that decide a plan. An InputError if the order of day and month is in doubt."""
    dates, ambiguous = parse_dates(texts, order, night)
    if ambiguous:
        raise InputError(
            f"{file.name}: the date {ambiguous!r} is ambiguous, and nothing in the file settles "
            f'it. Write YYYY-MM-DD, or set date_order = "dmy", "mdy" or "ymd" under '
            f"[files.{file.table}] in crossfill.toml."
        )
    return dates
