"""Says how to map the headers that did not match."""

import json
from collections.abc import Collection, Mapping

from crossfill.intake.cells.spelling import simplified, words_of
from crossfill.intake.faults import nearest, some_of
from crossfill.schemas.tables import TABLES

IDENTIFYING = {"id", "code", "no", "nr", "number", "key", "ref", "reference"}


def missing_columns(
    table: str,
    mapping: Mapping[str, str],
    missing: list[str],
    cells: list[str],
    spare: list[str],
    line: int,
) -> str | None:
    """The fault of a header that lacks columns, with the settings that may mend it."""
    if not missing:
        return None
    names = [
        f"{column} (mapped to {mapping[column]!r})" if column in mapping else column
        for column in missing
    ]
    found = some_of([repr(cell[:60]) for cell in cells if cell], most=40) or "none"
    guesses = _guesses(table, mapping, missing, spare)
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
            f"  [columns.{table}]",
            *entries,
        ]
    )


def near_misses(table: str, settled: Collection[str], spare: list[str]) -> list[str]:
    """A misspelled optional column would silently switch a rule off."""
    return [
        f'the header {guess!r} is ignored. If it means {column}, set {column} = "{guess}" '
        f'under [columns.{table}]. If not, set {column} = "".'
        for column in TABLES[table].columns
        if column not in settled
        if (guess := nearest(column, spare, cutoff=0.8))
    ]


def other_names(table: str, column: str) -> list[str]:
    """What other systems call a column, the likeliest first."""
    return TABLES[table].columns[column].metadata.get("also_called", "").split()


def is_called(name: str, header: str) -> bool:
    """Whether the header has that name in it."""
    name = simplified(name)
    return name in words_of(header) or (len(name) > 3 and name in simplified(header))


def _guesses(
    table: str, mapping: Mapping[str, str], missing: list[str], spare: list[str]
) -> dict[str, str]:
    """A header for each column: by spelling, by another name, then by loose spelling."""
    guesses: dict[str, str] = {}
    for cutoff in (0.8, None, 0.55):
        for column in missing:
            free = [header for header in spare if header not in guesses.values()]
            if column in guesses:
                continue
            if cutoff:
                guess = nearest(mapping.get(column) or column, free, cutoff)
            else:
                guess = _header_called([column, *other_names(table, column)], free)
            if guess:
                guesses[column] = guess
    return guesses


def _header_called(names: list[str], headers: list[str]) -> str | None:
    """`Store_ID` comes before `Store_Location`, which only describes the store."""
    ranked = [
        (not IDENTIFYING.issuperset(words_of(header)[1:]), rank, len(header), header)
        for rank, name in enumerate(names)
        for header in headers
        if is_called(name, header)
    ]
    return min(ranked)[-1] if ranked else None
