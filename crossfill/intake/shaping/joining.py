"""Looks each row up in the joined files. A join never adds a row, and never drops one."""

from collections.abc import Collection

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.faults import some_of
from crossfill.intake.shaping.fields import Fields
from crossfill.intake.shaping.marks import RowFaults
from crossfill.intake.sql.operands import Kind, Operand
from crossfill.schemas.settings.files import Join
from crossfill.schemas.settings.intake import Validation


class JoinedFields:
    """The joined files' columns, with a cell for each row of the table's own file."""

    def __init__(self, own: Fields, joined: list[Fields], join: Join, rules: Validation) -> None:
        self._joined, self._pairs = joined, join.header_pairs()
        self.name = some_of([each.file.name for each in joined], most=2)
        for each, headers in (
            (own, self._pairs),
            *((each, self._pairs.values()) for each in joined),
        ):
            for header in (header for header in headers if not each.header(header)):
                raise InputError(
                    f"{each.file.name}: it has no header {header!r}, which "
                    f"files.{own.file.table}.join is on. {headers_found(each)} If the two files "
                    'name it differently, write `on = { "its header" = "the joined one\'s" }`.'
                )
        self._own_keys = [own.text(header) for header in self._pairs]
        self._rows = pl.concat(
            each.file.cells.select(
                "line",
                "flaw",
                file=pl.lit(each.file.name),
                key=pl.when(pl.col("line") > each.file.header_line).then(
                    _key([each.text(header) for header in self._pairs.values()], rules)
                ),
            )
            for each in joined
        ).with_row_index("row")
        firsts = self._rows.drop_nulls("key").unique("key", keep="first").select("key", "row")
        keys = pl.select(key=_key(self._own_keys, rules))
        self._partners = keys.join(firsts, on="key", how="left", maintain_order="left")["row"]

    @property
    def unmatched(self) -> pl.Series:
        return self._partners.is_null()

    @property
    def all_headers(self) -> list[str]:
        return list(self._joined[0].file.all_headers)

    @property
    def kept_headers(self) -> list[str]:
        return [header for header in self._joined[0].file.others if self.header(header)]

    def header(self, name: str) -> str | None:
        found = [each.header(name) for each in self._joined]
        return found[0] if all(found) else None

    def text(self, name: str) -> pl.Series:
        return self._whole_column(name).gather(self._partners)

    def content(self, name: str) -> Kind | None:
        return next(filter(None, (each.content(name) for each in self._joined)), None)

    def values(
        self, operands: Collection[Operand], whole: Collection[str]
    ) -> dict[Operand, pl.Series]:
        parts = [each.values(operands, whole) for each in self._joined]
        return {
            operand: pl.concat(part[operand] for part in parts).gather(self._partners)
            for operand in operands
        }

    def place(self) -> tuple[str | pl.Series, ...]:
        """The words that say where each row's partner is."""
        partners = self._rows.select(pl.col("file", "line").gather(self._partners))
        return "joined from ", partners["file"], ", line ", partners["line"], ": "

    def lack(self) -> tuple[str | pl.Series, ...]:
        """The words that say that a row has no partner."""
        keys = zip(self._pairs.values(), self._own_keys, strict=True)
        named = [part for header, cells in keys for part in (f" {header} '", cells, "'")]
        return f"{self.name} has no row with", *named, ". Add one, or mend the cell."

    def note_doubts(self, headers: Collection[str], faults: RowFaults) -> None:
        """A fault for each row whose partner is flawed, or has a twin that disagrees with it."""
        if self._rows["flaw"].count():
            flaws = self._rows["flaw"].gather(self._partners)
            faults.note(
                flaws.is_not_null(), *self.place(), "the row has too many or too few cells."
            )
        if self._rows["key"].drop_nulls().is_unique().all():
            return
        for header in headers:
            differs = pl.col("cell").ne_missing(pl.first("cell")).over("key")
            twins = self._rows.with_columns(cell=self._whole_column(header)).select(
                pl.when(differs).then("line").min().over("key")
            )
            lines = twins.to_series().gather(self._partners)
            faults.note(
                lines.is_not_null(),
                *self.place(),
                "line ",
                lines,
                f" has the same {' and '.join(self._pairs.values())} but another {header}. Keep "
                "one of them, or join on more columns.",
            )

    def _whole_column(self, name: str) -> pl.Series:
        return pl.concat(each.text(name) for each in self._joined)


def headers_found(fields: Fields, joined: JoinedFields | None = None) -> str:
    headers = [*fields.file.all_headers, *(joined.all_headers if joined else ())]
    found = some_of([repr(header[:60]) for header in dict.fromkeys(headers) if header], most=40)
    return f"The headers found are {found}."


def _key(columns: list[pl.Series], rules: Validation) -> pl.Expr:
    cells = [pl.lit(column) for column in columns]
    if rules.ignore_leading_zeros:
        cells = [cell.str.strip_chars_start("0") for cell in cells]
    key = pl.concat_str(cells, separator="\0")
    return key.str.to_lowercase() if rules.ignore_case else key
