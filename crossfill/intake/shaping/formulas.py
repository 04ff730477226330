"""Works a table's expressions out for every row of a file, and notes the rows that fail."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.faults import nearest
from crossfill.intake.shaping.fields import Fields
from crossfill.intake.shaping.joining import JoinedFields, headers_found
from crossfill.intake.shaping.marks import RowFaults
from crossfill.intake.sql import engine
from crossfill.intake.sql.engine import SqlError
from crossfill.intake.sql.expression import BUSINESS_DATE, QUOTING, Expression, quoted
from crossfill.intake.sql.operands import Kind, Operand, TypedExpression


@dataclass(frozen=True)
class Formula:
    """An expression, the setting that gives it, and what it is to yield."""

    setting: str
    expression: Expression
    result: Kind
    is_count: bool = False


class Calculator:
    """Reads the operands of all of a file's formulas at once, since a file has one style."""

    def __init__(
        self, own: Fields, joined: JoinedFields | None, formulas: Mapping[str, Formula]
    ) -> None:
        self._own, self._joined, self._formulas = own, joined, formulas
        self._height = own.file.cells.height
        for formula in formulas.values():
            self._refuse_unknown_headers(formula)
        self._typed = {
            name: TypedExpression(each.expression, each.result, lambda h: self.source(h).content(h))
            for name, each in formulas.items()
        }
        operands = {operand for each in self._typed.values() for operand in each.operands}
        counted = {
            h for each in formulas.values() if each.is_count for h in each.expression.headers
        }
        self._values: dict[Operand, pl.Series] = {}
        sources: list[Fields | JoinedFields] = [own, joined] if joined else [own]
        for source in sources:
            theirs = sorted(
                (each for each in operands if self.source(each.header) is source), key=str
            )
            whole = [header for header, _ in theirs if header in counted]
            self._values |= source.values(theirs, whole)

    def source(self, header: str) -> Fields | JoinedFields:
        """The file that a header is read from: the table's own, if both have it."""
        return self._joined if self._joined and not self._own.header(header) else self._own

    def column(self, name: str, night: datetime.date | pl.Series, faults: RowFaults) -> pl.Series:
        """A formula's value for each row, or null where it has a fault."""
        is_bad = self._note_unreadable(name, faults)
        values, failed = self._evaluate(name, self._operands(name, night))
        self._note_failed(name, failed, faults)
        is_bad |= failed
        return values.scatter(is_bad.arg_true(), None) if is_bad.any() else values

    def is_false(self, name: str, night: datetime.date | pl.Series, faults: RowFaults) -> pl.Series:
        """The rows for which a condition is surely false. One that leaves it open has a fault."""
        is_bad, rows = self._note_unreadable(name, faults), self._operands(name, night)
        truth, failed = self._evaluate(name, rows, "BOOLEAN")
        self._note_failed(name, failed, faults)
        is_open = truth.is_null() & ~failed & ~is_bad
        if self._joined and any(
            self.source(h) is self._joined for h, _ in self._typed[name].operands
        ):
            faults.note(is_open & self._joined.unmatched, *self._joined.lack())
            is_open &= ~self._joined.unmatched
        if is_open.any():
            # To SQL, an empty status is not even other than 'Cancelled'.
            again = rows.filter(is_open).with_columns(pl.col(pl.String).fill_null(""))
            truth = truth.scatter(is_open.arg_true(), self._evaluate(name, again, "BOOLEAN")[0])
            self.note_empty(name, is_open & truth.is_null(), faults)
        return (~truth).fill_null(False) & ~is_bad

    def note_empty(self, name: str, marked: pl.Series, faults: RowFaults) -> None:
        """Say which empty cell left each marked row without a value."""
        formula = self._formulas[name]
        for header, kind in self._typed[name].operands if marked.any() else ():
            is_empty = marked & self.source(header).text(header).is_null()
            if self._joined and self.source(header) is self._joined:
                faults.note(is_empty & self._joined.unmatched, *self._joined.lack())
            stand_in = {"number": "0", "date": BUSINESS_DATE}.get(kind or "number", "''")
            is_plain = formula.expression.tree["class"] == "COLUMN_REF"
            faults.note(
                is_empty,
                *self._place(header, is_empty),
                f"column {header} is empty, so {formula.setting} has no value. Fill it in",
                "." if is_plain else f", or write coalesce({quoted(header)}, {stand_in}).",
            )
        faults.note(marked, f"{formula.setting} has no value for this row. Mend it, or the SQL.")

    def _operands(self, name: str, night: datetime.date | pl.Series) -> pl.DataFrame:
        columns = {
            str(place): pl.lit(self._values[operand] if operand.kind else None)
            for place, operand in enumerate(self._typed[name].operands)
        }
        if self._formulas[name].expression.reads_business_date:
            columns[BUSINESS_DATE] = pl.lit(night)
        return self._own.file.cells.select("line", **columns)

    def _evaluate(
        self, name: str, rows: pl.DataFrame, cast: str = ""
    ) -> tuple[pl.Series, pl.Series]:
        """The values, and the rows for which DuckDB raises an error."""
        sql = f"({self._typed[name].sql}){f'::{cast}' if cast else ''}"
        try:
            try:
                result = engine.query(f"SELECT {sql} AS value, false AS failed FROM rows", rows)
            except SqlError:
                careful = f"SELECT TRY({sql}) AS value, TRY({sql} IS NULL) IS NULL AS failed"
                result = engine.query(f"{careful} FROM rows", rows)
            if result.height != rows.height or result["value"].dtype.is_nested():
                raise SqlError("It should give one plain value for each row")
        except SqlError as error:
            raise InputError(
                f"{self._subject(self._formulas[name])} fails. {error}".rstrip(".") + "."
            ) from None
        return result["value"], result["failed"]

    def _note_unreadable(self, name: str, faults: RowFaults) -> pl.Series:
        is_bad = pl.repeat(False, self._height, eager=True)
        for operand in self._typed[name].operands:
            header, kind = operand
            if kind in ("number", "date") and self._values[operand].has_nulls():
                text = self.source(header).text(header)
                unread = self._values[operand].is_null() & text.is_not_null()
                need = (
                    f"' is not a {kind}, which {self._formulas[name].setting} needs. Mend the cell."
                )
                faults.note(unread, *self._place(header, unread), f"column {header}: '", text, need)
                is_bad |= unread
        return is_bad

    def _note_failed(self, name: str, failed: pl.Series, faults: RowFaults) -> None:
        formula = self._formulas[name]
        cells = [
            part
            for header in (formula.expression.headers if failed.any() else ())
            for part in (f", {header} '", self.source(header).text(header), "'")
        ]
        faults.note(
            failed,
            f"{formula.setting} cannot be worked out for this row",
            *cells,
            ". Mend the row, or the SQL.",
        )

    def _place(self, header: str, marked: pl.Series) -> tuple[str | pl.Series, ...]:
        source = self.source(header)
        return source.place() if isinstance(source, JoinedFields) and marked.any() else ()

    def _refuse_unknown_headers(self, formula: Formula) -> None:
        for header in formula.expression.headers:
            if not self.source(header).header(header):
                known = [
                    *self._own.file.all_headers,
                    *(self._joined.all_headers if self._joined else ()),
                ]
                close = nearest(header, filter(None, known))
                raise InputError(
                    f"{self._subject(formula)} reads the header {header!r}, which is not there. "
                    f"{headers_found(self._own, self._joined)} "
                    + (f"Did you mean {quoted(close)}?" if close else f"{QUOTING}.")
                )

    def _subject(self, formula: Formula) -> str:
        return f"{self._own.file.name}: {formula.setting}"
