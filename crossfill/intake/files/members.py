"""Chooses among a workbook's sheets or a zip's members, and sees that none repeats another."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import PurePosixPath

import polars as pl

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import simplified
from crossfill.intake.faults import counted
from crossfill.intake.raw import RawFile
from crossfill.schemas.tables import TABLES, is_nightly

MOST_COMPARED = 30
"""Of more parts than this, each is compared with the next only."""


def table_named(part: str) -> str | None:
    """The table that a sheet or a member is named for."""
    name = simplified(PurePosixPath(part).name)
    return next((table for table in TABLES if name.startswith(table)), None)


def setting(table: str, parts: Sequence[str]) -> str:
    """The line of settings that has these parts read, and no others."""
    value = json.dumps(parts[0] if len(parts) == 1 else list(parts), ensure_ascii=False)
    return f"sheet = {value} under [files.{table}]"


def chosen_parts(names: Sequence[str], chosen: str | list[str], table: str, noun: str) -> list[str]:
    """The parts that `files.sheet` names, in any letter case."""
    known = {name.strip().casefold(): name for name in names}
    found = []
    for name in [chosen] if isinstance(chosen, str) else chosen:
        if (part := known.get(name.strip().casefold())) is None:
            raise InputError(
                f"it has no {noun} {name!r}. Choose from {', '.join(map(repr, names))} with "
                f"{setting(table, ['...'])} in crossfill.toml."
            )
        found.append(part)
    return list(dict.fromkeys(found))


def is_series(names: Sequence[str]) -> bool:
    """Whether names count up, as `Orders`, `Orders (2)` do, and are not those of periods."""
    stems, numbers = set(), []
    for name in map(simplified, names):
        name = re.sub(r"(?<=.)(?:cont(?:d|inued)?|(?:part|page|p)(?=[0-9]+$))", "", name)
        stem = name.rstrip("0123456789")
        stems.add(stem)
        numbers.append(int(name[len(stem) :] or -1))
    given = [number for number in numbers if number >= 0]
    periods = r"(?:week|wk|kw|day|month|quarter|rev|version)$|^[qwv]$"
    counts_up = not given or (
        given[0] <= 2 and given == list(range(given[0], given[0] + len(given)))
    )
    return len(stems) == 1 and counts_up and not re.search(periods, stems.pop())


def as_parts(name: str, files: dict[str, RawFile], were_chosen: bool) -> list[RawFile]:
    """Name each file for its part. Unless the settings chose them, check them for copies."""
    if len(files) == 1:
        return list(files.values())
    named = {
        part: replace(file, name=f"{name}[{part}]", part_of=name) for part, file in files.items()
    }
    parts = list(named)
    pairs = combinations(parts, 2) if len(parts) <= MOST_COMPARED else pairwise(parts)
    for one, other in () if were_chosen else pairs:
        shared, is_copy = _overlap(named[one], named[other])
        table = named[one].table
        alike = f"{one!r} and {other!r} have {counted(shared, 'row')} alike"
        if is_copy:
            raise InputError(
                f"{alike}, which would count twice. If one is a copy or an older export, name the "
                f"other, as in {setting(table, [other])}. To read all, set {setting(table, parts)}."
            )
        if shared:
            warning = (
                f"{alike}, and all were counted. If that is right, set {setting(table, parts)}."
            )
            named[other] = replace(named[other], warnings=(*named[other].warnings, warning))
    return list(named.values())


def _overlap(one: RawFile, other: RawFile) -> tuple[int, bool]:
    """How many rows are suspiciously alike, and whether that makes one part a copy."""
    if not is_nightly(one.table):
        return 0, False
    key: list[str] = [
        name for name in ("order_id", "dc", "sku") if name in one.headers and name in other.headers
    ]
    is_exact = "sku" in key and "dc" in key and (one.table == "inventory" or "order_id" in key)
    if not is_exact:
        key = [name for name in one.headers if name in other.headers]
        key += [name for name in one.others.values() if name in other.others.values()]
    first, second = (
        file.cells.filter(pl.col("line") > file.header_line, pl.col("first").is_not_null()).select(
            key
        )
        for file in (one, other)
    )
    if is_exact:
        first, second = first.drop_nulls(), second.drop_nulls()
    if first.is_empty() or second.is_empty():
        return 0, False
    if first.equals(second) and (first.n_unique() > 1 or first.height == 1):
        return first.height, True
    # The rows of one position may lie on both sides of the break.
    if first.row(-1) == second.row(0):
        second = second.join(first.tail(1), on=key, how="anti", nulls_equal=True)
    counts = [rows.group_by(key).agg(rows=pl.len()) for rows in (first, second)]
    both = counts[0].join(counts[1], on=key, nulls_equal=True)
    shared = both.select(pl.min_horizontal("rows", "rows_right").sum()).item()
    is_most = 2 * shared > min(first.height, second.height)
    # With no order_id, lines are often alike by chance.
    return (shared, is_most) if is_exact else (shared * is_most, False)
