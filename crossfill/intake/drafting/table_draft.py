"""Writes one table's settings: where it is, what is joined to it, and which header is which."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from crossfill.intake.cells.spelling import simplified
from crossfill.intake.drafting.draft import Draft
from crossfill.intake.drafting.identifying import LINKED, lookup_between
from crossfill.intake.drafting.profiles import Export, Profile, best_named
from crossfill.intake.drafting.vocabulary import OURS, SURE, naming
from crossfill.intake.faults import some_of
from crossfill.schemas.tables import column_types, is_nightly


@dataclass
class Drafting:
    """What the tables of one draft share."""

    exports: list[Export]
    prefix: str
    """The way from the site to the folder of exports, as the start of a `path`."""
    draft: Draft = field(default_factory=Draft)
    known: dict[str, tuple[Profile, Export]] = field(default_factory=dict)
    """The column that says what a `dc` is, and a `sku`. The others must agree with it."""
    used: set[Export] = field(default_factory=set)

    def identifiers(self, key: str) -> Profile | None:
        return self.known[key][0] if key in self.known else None

    def left(self) -> list[Export]:
        return [each for each in self.exports if each not in self.used]


class TableDraft:
    """One table, made of one export and perhaps another that is joined to it."""

    def __init__(self, drafting: Drafting, table: str, export: Export, reason: str) -> None:
        self._drafting, self.draft, self.table, self.export = (
            drafting,
            drafting.draft,
            table,
            export,
        )
        self.free = list(export.columns)
        """The columns that are not read yet."""
        drafting.used.add(export)
        self.is_dated = len(export.nights) > (not is_nightly(table))
        self.set_path(export.path if self.is_dated else export.newest, reason)
        # Where nothing else is in the file, a sheet that is added tomorrow should be read too.
        if export.shares_file:
            sheet = export.parts[0] if len(export.parts) == 1 else export.parts
            self.draft.guess(
                f"files.{table}.sheet", sheet, "it has the columns; no other part is read"
            )

    def set_path(self, path: str, reason: str) -> None:
        path = self._drafting.prefix + path
        reason = "; ".join(filter(None, [reason, self.export.remark]))
        self.draft.guess(f"files.{self.table}.path", path, reason)
        self.draft.sources[self.table] = path + self.export.name.removeprefix(self.export.path)

    def join_best(self, gain: Callable[[Profile, list[Profile]], float], reason: str) -> None:
        """Join the export whose columns `gain` most, given the column that they are found by."""
        own, choices = set(map(simplified, self.export.headers)), []
        for other in self._drafting.exports:
            # One `sheet` holds for both files of a join.
            if other is self.export or other.parts or self.export.parts:
                continue
            if pair := lookup_between(self.export, other):
                new = [
                    c for c in other.columns if c is not pair[1] and simplified(c.header) not in own
                ]
                choices.append((gain(pair[0], new), other, pair, new))
        best = max(choices, key=lambda choice: choice[0], default=None)
        if not best or best[0] <= 0:
            return
        _, other, (mine, theirs), new = best
        is_dated = len(other.nights) > (not (self.is_dated and is_nightly(self.table)))
        path = self._drafting.prefix + (other.path if is_dated else other.newest)
        on = mine.header if mine.header == theirs.header else {mine.header: theirs.header}
        found = f"{mine.share_in(theirs):.0%} of the values of {mine.header!r} are there"
        self.draft.guess(f"files.{self.table}.join", {"path": path, "on": on}, f"{reason}; {found}")
        self.draft.sources[self.table] += f", joined with {path}"
        self._drafting.used.add(other)
        self._note_spelling(mine, theirs)
        self.free += new

    def named(self, name: str, least: int = SURE, *, numeric: bool = False) -> Profile | None:
        """The free column that is best named for one of ours."""
        columns = [each for each in self.free if not numeric or each.numbers is not None]
        return best_named(columns, name, least)

    def read(self, name: str, column: Profile, reason: str = "by its header") -> None:
        """Read one of our columns from a header. One that has our own name needs no line."""
        self.free = [each for each in self.free if each is not column]
        if naming(column.header, name) < OURS:
            self.guess(name, column.header, reason)

    def read_key(self, name: str, column: Profile | None, key: str | None = None) -> None:
        """Read a DC or a SKU, and say how its values agree with those that are known."""
        if column is None:
            return self.lacks(name)
        known, export = self._drafting.known.setdefault(key or name, (column, self.export))
        if known is column:
            others = (each for each in self._drafting.exports if each is not self.export)
            peers = [o.name for o in others if any(column.link(c) > 0.8 for c in o.columns)]
            shared = some_of(peers, most=3)
            reason = f"its values recur in {shared}" if shared else "by its header"
            return self.read(name, column, reason)
        self._note_spelling(column, known)
        count = round(column.share_in(known) * len(column.identifiers))
        reason = f"{count:,} of its {len(column.identifiers):,} values are in {export.name}"
        return self.read(
            name, column, reason if column.share_in(known) >= LINKED else f"only {reason}"
        )

    def read_optional(self, names: Iterable[str], meanings: dict[str, str] | None = None) -> None:
        """Read the optional columns that a header surely names, if every cell would do."""
        types = column_types(self.table)
        for name in names:
            column = self.named(name)
            if column is None or not len(column.values):
                continue
            is_count, least = types[name].is_integer(), int(name == "case_pack")
            fits = column.lies_between(least, 1e9) and (column.is_whole or not is_count)
            if fits or not types[name].is_numeric():
                meaning = (meanings or {}).get(name)
                self.read(name, column, "by its header" + (f"; {meaning}" if meaning else ""))

    def guess(self, name: str, value: Any, reason: str) -> None:
        self.draft.guess(f"columns.{self.table}.{name}", value, reason)

    def ask(self, name: str, example: Any, reason: str) -> None:
        self.draft.ask(f"columns.{self.table}.{name}", example, reason)

    def lacks(self, name: str) -> None:
        headers = some_of([repr(each.header[:60]) for each in self.free], most=15)
        self.ask(name, None, f"no column seems to be it, of {headers or 'none'}")

    def _note_spelling(self, one: Profile, other: Profile) -> None:
        """Two columns may agree only but for leading zeros or letter case."""

        def shared(zeros: bool, case: bool) -> int:
            pair = [each.values.str.strip_chars_start("0" * zeros) for each in (one, other)]
            mine, theirs = (each.str.to_lowercase() if case else each for each in pair)
            return int(mine.is_in(theirs.implode()).sum())

        for setting, without in (("leading_zeros", (False, True)), ("case", (True, False))):
            if shared(*without) < 0.9 * shared(True, True):
                reason = f"the values of {one.header!r} match another file's but for that"
                self.draft.guess(f"validation.ignore_{setting}", True, reason)
