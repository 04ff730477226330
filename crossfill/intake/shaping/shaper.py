"""Gives a file the columns that its recipe makes, and marks the rows that it drops."""

import datetime
from dataclasses import replace

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import simplified, trimmed
from crossfill.intake.faults import counted
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.raw import RawFile, native, with_cells
from crossfill.intake.shaping.fields import Fields
from crossfill.intake.shaping.formulas import Calculator, Formula
from crossfill.intake.shaping.joining import JoinedFields
from crossfill.intake.shaping.marks import LEFT_OUT, RowFaults
from crossfill.intake.shaping.near_misses import near_misses
from crossfill.intake.shaping.recipe import Recipe
from crossfill.intake.sql.expression import parse, quoted
from crossfill.intake.sql.operands import Kind
from crossfill.schemas.settings.intake import Validation
from crossfill.schemas.tables import column_types, key_of, required_columns


class Shaper:
    """One file, with the files that are joined to it."""

    def __init__(
        self,
        file: RawFile,
        joined: list[RawFile],
        recipe: Recipe,
        rules: Validation,
        near: datetime.date,
    ) -> None:
        self.file, self._own, self._joined = file, Fields(file, recipe.form, near), None
        if recipe.files.join:
            others = [Fields(each, recipe.form, near) for each in joined]
            self._joined = JoinedFields(self._own, others, recipe.files.join, rules)
        self._recipe = recipe.fitted_to(self._has)
        self.formulas = self._column_formulas()
        self._conditions = {
            f"where {place}": Formula(f"files.{file.table}.where", condition, "text")
            for place, condition in enumerate(recipe.conditions())
            if "where" not in recipe.from_preset or all(map(self._has, condition.headers))
        }
        self._refuse_missing_columns()
        self._calculator = Calculator(self._own, self._joined, self.formulas | self._conditions)

    def text_of(self, column: str, night: datetime.date) -> pl.Series | None:
        """One of the table's columns before its default, or None if the file has none."""
        if column in self.formulas:
            unnoted = RowFaults(self.file.cells.height)
            return _as_text(
                self._calculator.column(column, night, unnoted), column in _numeric(self.file)
            )
        return self.file.cells[column] if column in self.file.headers else None

    def shaped(self, night: datetime.date | pl.Series) -> RawFile:
        """The file with all its table's columns. `night` may be another for each row."""
        file, calculator, faults = self.file, self._calculator, RowFaults(self.file.cells.height)
        left_out = pl.repeat(False, file.cells.height, eager=True)
        for name in self._conditions:
            left_out |= calculator.is_false(name, night, faults)
        if self._joined:
            doubts = RowFaults(file.cells.height)
            for each in (faults, doubts):
                self._joined.note_doubts(self._read_from_join(), each)
            left_out &= doubts.column().is_null()
        cells, headers, is_row = file.cells, dict(file.headers), self._is_row()
        for name, formula in self.formulas.items():
            values = calculator.column(name, night, faults)
            if name in required_columns(file.table) and self._default(name) is None:
                calculator.note_empty(name, values.is_null(), faults)
            text = _as_text(values, name in _numeric(file)).alias(name)
            cells = with_cells(
                cells, text if formula.expression.headers else text.set(~is_row, None)
            )
            cells = cells.with_columns(pl.lit(values.dtype.is_numeric()).alias(native(name)))
            is_plain = formula.expression.tree["class"] == "COLUMN_REF"
            headers[name] = next(
                iter(formula.expression.headers * is_plain), formula.expression.text
            )
        for name in self._recipe.columns:
            if (default := self._default(name)) is not None:
                cells = _with_default(cells, name, default, is_row, name in _numeric(file))
                headers.setdefault(name, name)
        cells, others = self._with_unread_columns(cells)
        if self.formulas or self._conditions:
            # The cells of a row of the wrong width may have slipped, so `where` cannot clear it.
            is_left_out = (left_out & cells["flaw"].is_null()).alias(LEFT_OUT)
            cells = with_cells(cells, faults.column(), is_left_out).filter(~self._is_page_header())
        warnings = (*file.warnings, *self._warnings(is_row & ~left_out))
        return replace(file, headers=headers, cells=cells, others=others, warnings=warnings)

    def _has(self, header: str) -> bool:
        own = any(simplified(header) == simplified(each) for each in self.file.all_headers)
        return own or bool(self._joined and self._joined.header(header))

    def _default(self, column: str) -> str | float | None:
        source = self._recipe.columns.get(column)
        return source.default if source else None

    def _column_formulas(self) -> dict[str, Formula]:
        """The columns that SQL makes, and those that only a joined file has."""
        formulas = {}
        for name, dtype in column_types(self.file.table).items():
            source, header = self._recipe.columns.get(name), self._recipe.header_for(name)
            is_own = name in self.file.headers and simplified(
                self.file.headers[name]
            ) == simplified(header or "")
            if source and source.sql:
                sql = source.sql
            elif header and not is_own and self._joined and self._joined.header(header):
                sql = quoted(header)
            else:
                continue
            result: Kind = "number" if dtype.is_numeric() else "text"
            setting = f"columns.{self.file.table}.{name}"
            formulas[name] = Formula(setting, parse(sql), result, is_count=dtype == pl.Int64)
        return formulas

    def _refuse_missing_columns(self) -> None:
        """The reader let pass whatever a join or the preset might supply."""
        columns, table = self._recipe.columns, self.file.table
        made = {name for name, source in columns.items() if source.header is None}
        named = {name: source.header for name, source in columns.items() if source.header}
        if {*required_columns(table), *named} - {*self.file.headers, *self.formulas, *made}:
            found = {*self.file.headers, *self.formulas, *made}
            headers = [*self.file.all_headers, *(self._joined.all_headers if self._joined else ())]
            wanted = WantedColumns(table, named, supplied=frozenset(found))
            try:
                wanted.match(list(dict.fromkeys(headers)), self.file.header_line)
            except InputError as error:
                raise InputError(f"{self.file.name}: {error}") from None
            raise InputError(
                f"{self.file.name}: a column of {table} is missing from some of the joined files. "
                "Give them all the same headers."
            )

    def _read_by_formulas(self) -> list[str]:
        formulas = [*self.formulas.values(), *self._conditions.values()]
        return list(dict.fromkeys(h for each in formulas for h in each.expression.headers))

    def _read_from_join(self) -> list[str]:
        return [h for h in self._read_by_formulas() if self._calculator.source(h) is self._joined]

    def _is_row(self) -> pl.Series:
        """Rows with enough in them for a default: no blank line, note or bare total is."""
        file = self.file
        needed = [name for name in required_columns(file.table) if name in file.headers]
        least = min(2, len([name for name in needed if self._default(name) is None])) or 1
        columns = [
            *file.headers,
            *(column for h, column in file.others.items() if h not in file.headers.values()),
        ]
        filled = pl.sum_horizontal(pl.col(columns or "first").is_not_null())
        return file.cells.select(
            (filled >= least) & (pl.col("line") > file.header_line)
        ).to_series()

    def _is_page_header(self) -> pl.Expr:
        """A repeated header. The judge knows one by its keys, but not if they are made."""
        file = self.file
        if all(key in file.headers and key not in self.formulas for key in key_of(file.table)):
            return pl.lit(False)
        named = {**{header: column for column, header in file.headers.items()}, **file.others}
        repeats = [pl.lit(file.cells[column] == header) for header, column in named.items()]
        return pl.all_horizontal(repeats).fill_null(False) if len(repeats) > 1 else pl.lit(False)

    def _with_unread_columns(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, str]]:
        """The cells with only those other columns that nothing reads, joined ones too."""
        file, join = self.file, self._recipe.files.join
        keys = [*join.header_pairs(), *join.header_pairs().values()] if join else []
        read = set(map(simplified, [*self._read_by_formulas(), *file.headers.values(), *keys]))
        others = {h: column for h, column in file.others.items() if simplified(h) not in read}
        spent = set(file.others.values()) - set(others.values()) - set(file.headers)
        cells = cells.drop(*spent, *map(native, spent), strict=False)
        if joined := self._joined:
            for header in joined.kept_headers:
                if simplified(header) not in read and header not in others:
                    others[header] = f"joined {header}"
                    cells = with_cells(cells, joined.text(header).alias(others[header]))
        return cells, others

    def _warnings(self, is_kept: pl.Series) -> list[str]:
        file, warnings = self.file, []
        for formula in self._conditions.values():
            misses = near_misses(formula.expression, lambda h: self._calculator.source(h).text(h))
            warnings += [
                f"{formula.setting} {finding} If they do differ, {self._recipe.ignoring(header)}."
                for header, finding in misses
                if not self._recipe.ignores(header)
            ]
        for name, source in self._recipe.columns.items():
            is_constant = source.header is None and source.sql is None
            if is_constant and self._has(name) and not self._recipe.ignores(name):
                warnings.append(
                    f"its column {name} is not read: columns.{file.table}.{name} gives every row "
                    f'the default. To fill only the empty cells, add `header = "{name}"` to it.'
                )
        lost = [
            name
            for name, formula in self.formulas.items()
            if name not in required_columns(file.table) and self._default(name) is None
            if set(formula.expression.headers) & set(self._read_from_join())
            if not any(map(self._recipe.ignores, formula.expression.headers))
        ]
        if self._joined and lost and (alone := self._joined.unmatched & is_kept).any():
            headers = [h for name in lost for h in self.formulas[name].expression.headers]
            warnings.append(
                f"{self._joined.name} has no row for {counted(int(alone.sum()), 'row')}, such as "
                f"line {file.cells['line'].filter(alone)[0]}, which thus lack "
                f"{', '.join(lost)}. If that is right, {self._recipe.ignoring(*headers)}."
            )
        return warnings


def _numeric(file: RawFile) -> list[str]:
    return [name for name, dtype in column_types(file.table).items() if dtype.is_numeric()]


def _as_text(values: pl.Series, is_figure: bool) -> pl.Series:
    """Values as the cells that a file would hold."""
    if values.dtype == pl.Datetime:
        values = values.dt.date()
    text = values.cast(pl.String)
    if not values.dtype.is_numeric():
        return pl.select(trimmed(pl.lit(text))).to_series()
    return text if is_figure else text.str.replace(r"\.0+$", "")


def _with_default(
    cells: pl.DataFrame, name: str, default: str | float, is_row: pl.Series, is_figure: bool
) -> pl.DataFrame:
    given = pl.col(name) if name in cells.columns else pl.lit(None, pl.String)
    stored = pl.col(native(name)) if native(name) in cells.columns else pl.lit(False)
    is_filled = given.is_null() & pl.lit(is_row)
    text = _as_text(pl.Series([default]), is_figure)[0]
    return cells.with_columns(
        pl.when(is_filled).then(pl.lit(text, pl.String)).otherwise(given).alias(name),
        pl.when(is_filled).then(not isinstance(default, str)).otherwise(stored).alias(native(name)),
    )
