"""Finds the header among a file's first rows, and matches it to a table's columns."""

import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.faults import nearest, some_of
from crossfill.schemas.tables import TABLES, required_columns

SEARCHED_ROWS = 100
BLANKS = " \t\r\n\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"


@lru_cache(maxsize=4096)
def simplified(header: str) -> str:
    """A header without its case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def trimmed(cells: pl.Expr) -> pl.Expr:
    """Cells without the blanks around them. An empty one is null."""
    return cells.str.strip_chars(BLANKS).replace("", None)


@dataclass(frozen=True)
class Header:
    """Where in a row each of a table's columns is."""

    cells: list[str]
    places: dict[str, int]
    warnings: list[str]

    @property
    def names(self) -> dict[str, str]:
        """The file's name for each column that it has."""
        return {column: self.cells[place] for column, place in self.places.items()}

    @property
    def first_place(self) -> int:
        """Where the table starts, after any empty columns."""
        return next(place for place, cell in enumerate(self.cells) if cell)


@dataclass(frozen=True)
class WantedColumns:
    """A table's columns, and the headers that `[columns.TABLE]` gives them."""

    table: str
    mapping: Mapping[str, str]

    def likeness(self, row: Sequence[str]) -> tuple[int, int, int]:
        """How much a row looks like the header: required, known and wordlike cells."""
        found = [column for column in TABLES[self.table].columns if self._places(column, row)]
        required = set(found) & set(required_columns(self.table))
        words = sum(bool(re.search(r"[^\W\d_]", cell)) for cell in row)
        return len(required), len(found), words

    def fit(self, row: Sequence[str]) -> bool:
        """Whether a row names every required column."""
        return self.likeness(row)[0] == len(required_columns(self.table))

    def header_among(self, rows: Sequence[Sequence[str]]) -> int:
        """The number of the first row that is most like the header."""
        best, best_likeness = 0, (0, 0, 0)
        required = len(required_columns(self.table))
        for number, row in enumerate(rows):
            likeness = self.likeness(row)
            if likeness[0] < required and likeness[2] < required:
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
                twins = " and ".join(f"{cells[place]!r} (column {place + 1})" for place in found)
                faults.append(f"{column} is in the header twice: {twins}. Rename or remove one.")
            elif found:
                places[column] = found[0]
                if mapped and simplified(mapped) != simplified(cells[found[0]]):
                    warnings.append(
                        f"there is no header {mapped!r}, which columns.{self.table}.{column} "
                        f"names, so {cells[found[0]]!r} was read instead."
                    )
            elif mapped or not declared.nullable:
                missing.append(column)
        spare = [cell for place, cell in enumerate(cells) if cell and place not in places.values()]
        if missing:
            faults.append(self._missing(missing, cells, spare, line))
        if faults:
            raise InputError("\n".join(faults))
        return Header(cells, places, warnings + self._near_misses(places, spare))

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

    def _missing(self, missing: list[str], cells: list[str], spare: list[str], line: int) -> str:
        names = [
            f"{column} (mapped to {self.mapping[column]!r})" if column in self.mapping else column
            for column in missing
        ]
        found = some_of([repr(cell[:60]) for cell in cells if cell], most=40) or "none"
        guesses = self._guesses(missing, spare)
        entries = [
            f"  {column} = {json.dumps(guesses.get(column, '...'), ensure_ascii=False)}"
            + ("  # the nearest header: check it" if column in guesses else "")
            for column in missing
        ]
        return "\n".join(
            [
                f"missing column{'s' * (len(names) > 1)} {', '.join(names)}. "
                f"The headers found{f' on line {line}' if line else ''} are {found}.",
                "Add what is missing to the file, or say in crossfill.toml which header is which:",
                f"  [columns.{self.table}]",
                *entries,
            ]
        )

    def _guesses(self, missing: list[str], spare: list[str]) -> dict[str, str]:
        """A header for each column: by spelling, by another name, then by loose spelling."""
        guesses: dict[str, str] = {}
        for cutoff in (0.8, None, 0.55):
            for column in missing:
                free = [header for header in spare if header not in guesses.values()]
                if column in guesses:
                    continue
                if cutoff:
                    guess = nearest(self.mapping.get(column) or column, free, cutoff)
                else:
                    others = TABLES[self.table].columns[column].metadata.get("also_called", "")
                    guess = _header_called([column, *others.split()], free)
                if guess:
                    guesses[column] = guess
        return guesses

    def _near_misses(self, places: dict[str, int], spare: list[str]) -> list[str]:
        """A misspelled optional column would silently switch a rule off."""
        return [
            f'the header {guess!r} is ignored. If it means {column}, set {column} = "{guess}" '
            f'under [columns.{self.table}]. If not, set {column} = "".'
            for column in TABLES[self.table].columns
            if column not in places and column not in self.mapping
            if (guess := nearest(column, spare, cutoff=0.8))
        ]


def _header_called(names: list[str], headers: list[str]) -> str | None:
    for name in map(simplified, names):
        for header in sorted(headers, key=len):
            words = re.findall(r"[A-Z]?[a-z0-9]+|[A-Z0-9]+(?![a-z])", header)
            if name in map(str.lower, words) or (len(name) > 3 and name in simplified(header)):
                return header
    return None
