"""Finds the header among a file's first rows, and matches it to a table's columns."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import BLANKS, simplified
from crossfill.intake.files.dc_columns import columns_by_dc, columns_like, figure_of
from crossfill.intake.files.header_advice import missing_columns, near_misses
from crossfill.intake.raw import RawFile
from crossfill.schemas.tables import TABLES, is_nightly, required_columns

SEARCHED_ROWS = 100


class MissingColumnsError(InputError):
    """The header lacks a column that the table needs."""


@dataclass(frozen=True)
class Header:
    """Where in a row each of a table's columns is."""

    cells: list[str]
    places: dict[str, int]
    warnings: list[str]
    other_places: dict[str, int]
    """Of the further headers that were asked for."""
    dc_places: dict[str, int]
    """Of each DC's own column, in a file that has one for each."""
    lacking_dc: str | None
    """The fault of having no `dc`, unless the file turns out to have a section for each."""

    @property
    def read(self) -> dict[str, int]:
        """The place of every column to read, by its name among the cells."""
        further = self.other_places | {self.cells[at]: at for at in self.dc_places.values()}
        return self.places | {column_of(header): place for header, place in further.items()}

    @property
    def first_place(self) -> int:
        """Where the table starts, after any empty columns."""
        return next(place for place, cell in enumerate(self.cells) if cell)

    def file_of(self, name: str, table: str, form: str, line: int, cells: pl.DataFrame) -> RawFile:
        """The file that has this header on that line."""
        return RawFile(
            name,
            table,
            form,
            {column: self.cells[place] for column, place in self.places.items()},
            line,
            cells,
            warnings=tuple(self.warnings),
            all_headers=tuple(filter(None, self.cells)),
            others={header: column_of(header) for header in self.other_places},
        )


def column_of(header: str) -> str:
    """The name among the cells of a column that is not one of the table's."""
    return f"header {header}"


@dataclass(frozen=True)
class WantedColumns:
    """A table's columns, and the headers that `[columns.TABLE]` gives them."""

    table: str
    mapping: Mapping[str, str]
    supplied: frozenset[str] = frozenset()
    """Columns that the file need not have, since they come from elsewhere."""
    named: tuple[str, ...] = ()
    """Headers that the settings use. They are kept if the file has them."""
    keep: Callable[[str], bool] | None = None
    """Says which other headers to keep, of those that are not one of the table's columns."""
    dcs: frozenset[str] = frozenset()
    """The DCs known so far. An extract may have a column, a section or a sheet for each."""
    ignored: frozenset[str] = frozenset()
    """Simplified headers that get no warning."""

    @property
    def required(self) -> list[str]:
        """The columns that the file itself must have."""
        return [column for column in required_columns(self.table) if column not in self.supplied]

    def likeness(self, row: Sequence[str]) -> tuple[int, int, int]:
        """How much a row looks like the header: required, known and wordlike cells."""
        found = {column for column in TABLES[self.table].columns if self._places(column, row)}
        if self._dc_places(found, row):
            found |= set(self.required)
        named = set(map(simplified, self.named)) & set(map(simplified, row))
        words = sum(bool(re.search(r"[^\W\d_]", cell)) for cell in row)
        return len(found & set(self.required)), len(found) + len(named), words

    def fit(self, row: Sequence[str]) -> bool:
        """Whether a row names every required column."""
        required, known, _ = self.likeness(row)
        return required == len(self.required) and known > 0

    def header_among(self, rows: Sequence[Sequence[str]]) -> int:
        """The number of the first row that is most like the header."""
        best, best_likeness = 0, (0, 0, 0)
        required = len(self.required)
        for number, row in enumerate(rows):
            likeness = self.likeness(row)
            if max(likeness) < required:
                likeness = (0, 0, likeness[2])  # A title such as `DC: all` is too narrow.
            if likeness > best_likeness:
                best, best_likeness = number, likeness
            if likeness[0] == required > 1:
                break
        return best

    def match(self, row: Sequence[str], line: int) -> Header:
        """Find each column in the header, or raise an InputError that says how to map it."""
        cells = [cell.strip(BLANKS) for cell in row]
        places, missing, faults, warnings = {}, [], [], []
        for column, declared in TABLES[self.table].columns.items():
            found, mapped = self._places(column, cells), self.mapping.get(column)
            if len(found) > 1:
                faults.append(_twice(column, found, cells))
            elif found:
                places[column] = found[0]
                renamed = mapped and simplified(mapped) != simplified(cells[found[0]])
                if renamed and column not in self.supplied:
                    warnings.append(
                        f"there is no header {mapped!r}, which columns.{self.table}.{column} "
                        f"names, so {cells[found[0]]!r} was read instead."
                    )
            elif (mapped or not declared.nullable) and column not in self.supplied:
                missing.append(column)
        if dc_places := self._dc_places(set(places), cells):
            missing = [column for column in missing if column not in self.required]
        taken = {*places.values(), *dc_places.values()}
        spare = [cell for place, cell in enumerate(cells) if cell and place not in taken]
        named = set(map(simplified, self.named))
        other_places = {}
        for cell in dict.fromkeys(filter(None, cells)):
            found = [place for place, other in enumerate(cells) if other == cell]
            if simplified(cell) in named and len(found) > 1:
                faults.append(_twice(repr(cell), found, cells))
            elif simplified(cell) in named or (self.keep and cell in spare and self.keep(cell)):
                other_places[cell] = found[0]
        lack = missing_columns(self.table, self.mapping, missing, cells, spare, line)
        if faults:
            raise InputError("\n".join([*faults, lack] if lack else faults))
        if lack and not (missing == ["dc"] and is_nightly(self.table) and self.dcs):
            raise MissingColumnsError(lack)
        unused = [header for header in spare if simplified(header) not in named]
        warnings += near_misses(self.table, {*places, *self.mapping, *self.supplied}, unused)
        warnings += [
            f"the column {header!r} is not read, since it names no known DC. If it is one, list it "
            f"in dcs. If not, add it to `ignore = [...]` under [files.{self.table}]."
            for header in (columns_like(cells, [*dc_places.values()]) if dc_places else ())
            if header in unused and simplified(header) not in self.ignored
        ]
        return Header(cells, places, warnings, other_places, dc_places, lack)

    def _dc_places(self, found: set[str], row: Sequence[str]) -> dict[str, int]:
        if not is_nightly(self.table) or "sku" not in found or "dc" in found:
            return {}
        figure = figure_of(self.table)
        if figure in self.supplied:
            return {}
        places = columns_by_dc(row, self.dcs, self.table, self.mapping.get(figure))
        # Beside a figure for all DCs together, one column named for a DC proves nothing.
        return places if len(places) > (figure in found) else {}

    def _places(self, column: str, row: Sequence[str]) -> list[int]:
        mapped = self.mapping.get(column)
        if mapped == "":
            return []
        if exact := [place for place, cell in enumerate(row) if cell.strip(BLANKS) == mapped]:
            return exact
        taken = {simplified(header) for header in self.mapping.values()}
        names = [
            simplified(mapped or ""),
            "" if simplified(column) in taken else simplified(column),
        ]
        for name in filter(None, names):
            if found := [place for place, cell in enumerate(row) if simplified(cell) == name]:
                return found
        return []


def _twice(name: str, places: list[int], cells: list[str]) -> str:
    twins = " and ".join(f"{cells[place]!r} (column {place + 1})" for place in places)
    return f"{name} is in the header twice: {twins}. Rename or remove one."
