"""Judges one file's rows: parses each cell, then holds the values to the table's schema."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandera.errors
import polars as pl

from crossfill.intake.cells.dates import read_dates
from crossfill.intake.cells.identifiers import Listing, unwrapped
from crossfill.intake.cells.numbers import MARKS, Numbers, numeric_columns
from crossfill.intake.cells.weekdays import EVERY_DAY, read_weekdays
from crossfill.intake.faults import MOST_LISTED, Findings
from crossfill.intake.files.data_rows import data_rows, listed
from crossfill.intake.raw import RawFile
from crossfill.intake.shaping.fields import certain_dates
from crossfill.intake.shaping.marks import FAULT, LEFT_OUT
from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import TABLES, column_types, key_of

FAULTS = pl.Schema({"line": pl.Int64, "kind": pl.String, "reason": pl.String})


@dataclass(frozen=True)
class JudgedFile:
    """A file's data rows, sorted into good and bad."""

    file: RawFile
    good: pl.DataFrame
    """The table's columns with their types, and each row's `line`."""
    bad: pl.DataFrame
    """The same of each bad row, as far as it can be read. Its keys are as they were written."""
    faults: pl.DataFrame
    """One `reason` for each bad cell, with its `line` and the `kind` that groups its like."""

    def reasons(self) -> pl.DataFrame:
        """The `line` of each bad row, with all its faults in one `reason`."""
        return self.faults.group_by("line", maintain_order=True).agg(pl.col("reason").str.join(" "))

    def rejected(self) -> pl.DataFrame:
        """The bad rows, as the view `rejected_rows` has them."""
        return self.reasons().select(pl.lit(self.file.name).alias("file"), "line", "reason")

    def report_faults(self, findings: Findings) -> None:
        """Note every kind of fault, with its first few cases."""
        for faults in self.faults.partition_by("kind"):
            cases = faults.head(MOST_LISTED).select("line", "reason").iter_rows()
            listed = [f"{self.file.name}, line {line}: {reason}" for line, reason in cases]
            findings.add_faults(listed, faults.height)


def judge_file(
    file: RawFile,
    listings: Mapping[str, Listing],
    settings: Settings,
    business_date: datetime.date,
    findings: Findings,
) -> JudgedFile:
    """Judge each row on its own. References to a table that has no listing are not checked."""
    types, declared = column_types(file.table), TABLES[file.table].columns
    sources = {name: declared[name].metadata.get("listed_in") for name in file.headers}
    keys = [name for name in file.headers if sources[name] or name in key_of(file.table)]
    file_format = settings.files.format_of(file.table)
    rows = file.cells.with_columns(unwrapped(file.cells[key]) for key in keys)
    references = {key: listings[sources[key]] for key in keys if sources[key] in listings}
    rows = rows.with_columns(
        listing.resolve(rows[key]).alias(listed(key)) for key, listing in references.items()
    )
    rows, warnings = data_rows(file, rows)
    if LEFT_OUT in rows.columns:
        rows = rows.drop("first").filter(~pl.col(LEFT_OUT))
    if rows.height:
        findings.warnings += [f"{file.name}: {warning}" for warning in file.warnings] + warnings

    if FAULT in rows.columns:
        rows = rows.with_columns(flaw=pl.coalesce("flaw", FAULT))
    flawed = rows.filter(pl.col("flaw").is_not_null())
    sound = rows.filter(pl.col("flaw").is_null()) if flawed.height else rows
    cells = _Cells(file, sound)
    cells.read_numbers(file_format.decimal_mark)
    for key, listing in references.items():
        cells.read_reference(key, listing)
    if "days" in file.headers:
        cells.read_days()
    if "order_date" in file.headers:
        cells.values["order_date"], warnings = read_dates(
            file, sound, "order_date", file_format.date_order, business_date
        )
        findings.warnings += warnings
    else:
        cells.read_binding_dates(file_format.date_order, business_date)
    typed = sound.select(
        *(pl.lit(cells.values.get(name)).cast(dtype).alias(name) for name, dtype in types.items()),
        "line",
    )
    cells.hold_to_schema(typed)

    flaws = flawed.select(
        "line", kind=pl.col("flaw").str.replace_all("'[^']*'|[0-9]+", ""), reason="flaw"
    )
    faults = pl.concat([flaws, *cells.faults]).sort("line", maintain_order=True)
    is_bad = pl.col("line").is_in(faults["line"].implode())
    if faults.is_empty():
        return JudgedFile(file, typed, typed.clear(), faults)
    as_written = typed.with_columns(sound[key] for key in keys).filter(is_bad)
    bad = pl.concat([as_written, flawed.select("line", *keys)], how="diagonal").sort("line")
    return JudgedFile(file, typed.filter(~is_bad), bad, faults)


class _Cells:
    """Gathers the values of a file's columns, and a fault for each cell that has none."""

    def __init__(self, file: RawFile, rows: pl.DataFrame) -> None:
        self._file, self._rows = file, rows
        self.values = {column: rows[column] for column in file.headers}
        self.faults = [FAULTS.to_frame()]

    def read_numbers(self, decimal_mark: str | None) -> None:
        numbers = Numbers(self._file, self._rows)
        mark = decimal_mark or numbers.decimal_mark()
        for column in numeric_columns(self._file):
            values = numbers.values(column, mark)
            unread = values.is_null() & self._rows[column].is_not_null()
            if unread.any():
                restyled = self._rows[column].is_in(numbers.needing_other_mark(column, mark))
                why = "files.decimal_mark says" if decimal_mark else "the file's other numbers have"
                self._add(
                    column,
                    unread & restyled,
                    f"is not a number with a decimal {MARKS[mark]}, which is what {why}. "
                    "Write all of a file's numbers in one style, and if that is the other, set "
                    f"decimal_mark under [files.{self._file.table}].",
                )
                self._add(column, unread & ~restyled, f"is not a number. {self._remedy(column)}")
            if column_types(self._file.table)[column] == pl.Int64:
                fraction = values != values.floor()
                self._add(column, fraction, "is not a whole number. Give whole units.")
                values = values.clip(-1e18, 1e18).cast(pl.Int64).set(fraction, None)
            self.values[column] = values

    def read_reference(self, column: str, listing: Listing) -> None:
        self.values[column] = self._rows[listed(column)]
        unknown = self.values[column].is_null() & self._rows[column].is_not_null()
        if unknown.any():
            what = f"is an unknown {'DC' if listing.table == 'dcs' else 'SKU'}. "
            self._add(column, unknown, what, listing.remedies(self._rows[column].filter(unknown)))

    def read_days(self) -> None:
        texts = self._rows["days"]
        meanings = {text: read_weekdays(text) for text in texts.drop_nulls().unique()}
        days = pl.Series([meanings.get(text) for text in texts], dtype=pl.String)
        self._add(
            "days",
            days.is_null() & texts.is_not_null(),
            "is not a list of weekdays. Write it like `mon wed fri` or `mon-fri`. To close a lane, "
            "set its max_trucks to 0.",
        )
        self.values["days"] = days.replace(EVERY_DAY, None)

    def read_binding_dates(self, order: str | None, night: datetime.date) -> None:
        """Dates that decide the plan, so that none is guessed."""
        types = column_types(self._file.table)
        if not (columns := [name for name in self._file.headers if types[name] == pl.Date]):
            return
        texts = pl.concat(self._rows[column] for column in columns)
        dates = certain_dates(self._file, texts, order, night)
        for place, column in enumerate(columns):
            self.values[column] = dates.slice(place * self._rows.height, self._rows.height)
            unread = self.values[column].is_null() & self._rows[column].is_not_null()
            self._add(column, unread, "is not a date. Write YYYY-MM-DD, or leave it empty.")

    def hold_to_schema(self, typed: pl.DataFrame) -> None:
        for column, check, failing in _schema_failures(self._file.table, typed):
            if check == "not_nullable":
                # A cell that could not be read is null too, and has its fault already.
                self._add(column, self._rows[column].is_null(), "is empty. Fill it in.")
            else:
                marked = pl.repeat(False, typed.height, eager=True).scatter(failing, True)
                self._add(column, marked, f"is out of range. {self._remedy(column)}")

    def _remedy(self, column: str) -> str:
        declared = TABLES[self._file.table].columns[column]
        return f"Write {declared.checks[0].error}{', or leave it empty' * declared.nullable}."

    def _add(
        self, column: str, marked: pl.Series, what: str, more: pl.Series | None = None
    ) -> None:
        if not marked.any():
            return
        text = pl.col(column)
        value = pl.when(text.str.len_chars() > 60).then(text.str.head(60) + "...").otherwise(text)
        reason = pl.concat_str(
            pl.lit(f"column {self._file.label(column)}"),
            pl.format(": '{}'", value.str.replace_all("\n", r"\n", literal=True)),
            pl.lit(f" {what}"),
            pl.lit(more, pl.String),
            ignore_nulls=True,
        )
        cells = self._rows.select("line", column).filter(marked)
        self.faults.append(cells.select("line", kind=pl.lit(column + what), reason=reason))


def _schema_failures(table: str, typed: pl.DataFrame) -> Iterator[tuple[str, str, pl.Series]]:
    """Each column and check that Pandera finds broken, with the numbers of the rows."""
    try:
        TABLES[table].validate(typed, lazy=True)
    except pandera.errors.SchemaErrors as errors:
        groups = errors.failure_cases.partition_by("column", "check", as_dict=True)
        for (column, check), failures in groups.items():
            yield column, check, failures["index"]


def stacked(judged: list[JudgedFile], table: str) -> pl.DataFrame:
    """The good rows of a table's files, each with the `file` and `line` that it came from."""
    names = pl.Enum(list(dict.fromkeys(each.file.name for each in judged)))
    files = [each.good.with_columns(file=pl.lit(each.file.name, names)) for each in judged]
    return pl.concat(
        files or [pl.DataFrame(schema={**column_types(table), "line": pl.Int64, "file": names})]
    )
