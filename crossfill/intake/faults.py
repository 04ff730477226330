"""Collects what is wrong with a site, so that one message can name all of it."""

import difflib
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import polars as pl

from crossfill.errors import InputError

MOST_LISTED = 20
"""Faults of one kind in one file that are spelled out. The rest are counted."""


class Faults(InputError):
    """Several faults in one message, which other findings can take in one by one."""

    faults: Sequence[str] = ()


@dataclass
class Findings:
    """Faults, which stop the run, and warnings, which do not."""

    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @contextmanager
    def collecting(self, file: str | None = None) -> Iterator[None]:
        """Note an InputError as a fault, of `file` if given, and carry on after the block."""
        try:
            yield
        except InputError as error:
            faults = error.faults if isinstance(error, Faults) else [str(error)]
            self.faults += [f"{file}: {fault}" if file else fault for fault in faults]

    def add_faults(self, faults: Sequence[str], total: int) -> None:
        """Note the first few of `total` faults of one kind, and count the rest."""
        self.faults += faults
        if total > len(faults):
            self.faults[-1] += f"\n... and {total - len(faults):,} more like it."

    def add_rows(self, rows: pl.DataFrame, fault: str) -> None:
        """Note a fault for each row, after its `file` and `line`. `fault` names its columns."""
        cases = rows.head(MOST_LISTED).iter_rows(named=True)
        faults = [("{file}, line {line}: " + fault).format(**case) for case in cases]
        self.add_faults(faults, rows.height)

    def message(self) -> str:
        """Every fault in one message, then the warnings, since one may be a fault's cause."""
        faults = self.faults
        if len(faults) > 1:
            listed = ("- " + textwrap.indent(fault, "  ")[2:] for fault in faults)
            faults = ["The input has these faults:", *listed]
        return "\n".join([*faults, *(f"Warning: {warning}" for warning in self.warnings)])

    def raise_faults(self) -> None:
        """Raise one InputError that lists every fault, if there is any."""
        if self.faults:
            error = Faults(self.message())
            error.faults = self.faults
            raise error


def counted(number: int, noun: str) -> str:
    """`1 row`, `1,200 rows`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: Sequence[str], total: int | None = None, most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = names[:most]
    more = (len(names) if total is None else total) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def nearest(word: str, candidates: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The candidate that is spelled most like `word`, if any comes close."""
    by_spelling = {candidate.casefold(): candidate for candidate in candidates}
    close = difflib.get_close_matches(word.casefold(), by_spelling, 1, cutoff)
    return by_spelling[close[0]] if close else None
