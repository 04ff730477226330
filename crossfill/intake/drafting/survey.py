"""Finds the tables in a folder of exports, and reads each without knowing what it is."""

import fnmatch
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import simplified
from crossfill.intake.drafting.file_names import Series, common_glob, literal, series_of
from crossfill.intake.drafting.profiles import Export, profiles_of, stacked
from crossfill.intake.drafting.vocabulary import names_anything
from crossfill.intake.files import archives, containers, limits
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.files.sheets.workbook import read_workbook
from crossfill.intake.finding import folders
from crossfill.intake.raw import RawFile
from crossfill.schemas.settings.files import FileFormat
from crossfill.schemas.tables import TABLES

MOST_ENTRIES, MOST_SERIES = 100_000, 200
SAMPLE_BYTES = 20_000_000
"""Of a longer text file, only so much is looked at."""
COPY = r"(?i)(?<![a-z])(?:copy|kopie|old|alt|backup|bak)(?![a-z])|\([0-9]+\)"


class AnyColumns(WantedColumns):
    """Takes every column, from under the row that reads most like a header."""

    def likeness(self, row: Sequence[str]) -> tuple[int, int, int]:
        words = [cell for cell in row if re.search(r"[^\W\d_]", cell) and len(cell) < 60]
        return 0, 0, len(words)

    def header_among(self, rows: Sequence[Sequence[str]]) -> int:
        """The first row that is about as wide as the rows below it, and not mostly figures."""
        widths = [sum(bool(cell.strip()) for cell in row) for row in rows]
        usual = sorted(widths)[len(widths) * 3 // 4]
        for number, row in enumerate(rows):
            words = self.likeness(row)[2]
            if widths[number] >= usual and (2 * words > usual or any(map(names_anything, row))):
                return number
        return super().header_among(rows)

    def fit(self, row: Sequence[str]) -> bool:
        return sum(len(cell) < 60 and names_anything(cell) for cell in row) > 1


ANY = AnyColumns(
    "dcs",
    dict.fromkeys(TABLES["dcs"].columns, ""),
    supplied=frozenset(TABLES["dcs"].columns),
    keep=lambda _: True,
)


@dataclass
class Survey:
    """The tables of a folder, and why each other file was passed over."""

    exports: list[Export] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)


def survey(folder: Path) -> Survey:
    """Look at the newest file of each name in the folder, and in those within it."""
    found, names = Survey(), []
    for number, path in enumerate(_entries(folder)):
        name = folders.name_in(folder, path)
        if number >= MOST_ENTRIES:
            raise InputError(_too_many(folder, f"{MOST_ENTRIES:,} files"))
        if path.suffix.lower() in containers.READABLE or path.is_dir():
            names.append(name)
        elif name.lower() != folders.SETTINGS_FILE:
            found.unread[name] = "its name is not that of a table."
    series = series_of(names)
    if len(series) > MOST_SERIES:
        raise InputError(_too_many(folder, f"{MOST_SERIES} files that differ in more than a date"))
    for each in series:
        try:
            found.exports += _exports(folder, each, found.unread)
        except InputError as error:
            found.unread[each.newest] = str(error)
        except OSError as error:
            found.unread[each.newest] = f"it cannot be read: {error.strerror}."
    found.exports = _with_globs(found.exports, [each.path for each in series])
    return found


def _too_many(folder: Path, what: str) -> str:
    return f"{folder} holds more than the limit of {what}. Name a folder with only the exports."


def _entries(folder: Path) -> Iterator[Path]:
    """Files, and the folders that are one table of Parquet parts."""
    for path in folders.list_folder(folder):
        if folders.is_temporary(path.name) or path.name.startswith("__"):
            continue
        if path.is_file() or containers.is_table(path):
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from _entries(path)


def _exports(folder: Path, series: Series, unread: dict[str, str]) -> list[Export]:
    """The tables of one file. Sheets with the same headers are one table."""
    path = folder / series.newest
    is_sample = (
        path.suffix.lower() in (".csv", ".tsv", ".txt") and path.stat().st_size > SAMPLE_BYTES
    )
    parts, tables = _parts(path, is_sample), defaultdict(list)
    for part, read in parts.items():
        try:
            columns = profiles_of(read()[0])
        except InputError as error:
            unread[series.newest + f"[{part}]" * (len(parts) > 1)] = str(error)
            continue
        export = Export(
            series.path, literal(series.newest), columns, [part] * (len(parts) > 1), series.nights
        )
        tables[_kind(export)].append(replace(export, remark=series.remark, is_sample=is_sample))
    return [replace(stacked(alike), shares_file=len(tables) > 1) for alike in tables.values()]


def _parts(path: Path, is_sample: bool) -> dict[str, Callable[[], list[RawFile]]]:
    """How to read each visible sheet of a workbook, each file of a zip, or else the whole."""
    form = FileFormat(hidden_rows="read")
    if path.is_dir():
        return {"": lambda: containers.read_path(path, path.name, ANY, form)[0]}
    limits.check_size(path.stat().st_size)
    with path.open("rb") as file:
        data = file.read(SAMPLE_BYTES if is_sample else -1)
    if is_sample:
        end = data.rfind(b"\n") + 1
        data = data[: end + end % 2 * data.startswith(b"\xff\xfe")]
    if (sheets := containers.sheets_in(data, None)) is not None:
        return {
            sheet.name: partial(read_workbook, path.name, [sheet], ANY, form)
            for sheet in sheets
            if sheet.is_visible and sheet.texts.height
        }
    members = []
    if data.startswith(archives.ZIP):
        with archives.opened_zip(data) as archive:
            members = containers.tables_among(archive.namelist())
    read = partial(containers.read_bytes, data, path.name, ANY)
    return {each: partial(read, form.model_copy(update={"sheet": each})) for each in members} or {
        "": partial(read, form)
    }


def _kind(export: Export) -> frozenset[str]:
    """What the pieces of one table have in common."""
    return frozenset({*map(simplified, export.headers), *(f"is {each}" for each in export.called)})


def _with_globs(exports: list[Export], paths: list[str]) -> list[Export]:
    """Make one export of files that are alike, if a glob names them and nothing else."""
    kinds = defaultdict(list)
    for export in exports:
        is_copy = re.search(COPY, export.path)
        kinds[_kind(export), *export.parts, export.path if is_copy else ""].append(export)
    found = []
    for alike in kinds.values():
        own = [each.path for each in alike]
        pattern = common_glob(own) if len(alike) > 1 else None
        if not pattern or {*fnmatch.filter(paths, pattern)} != {*own}:
            found += alike
            continue
        newest = common_glob([each.newest for each in alike]) or pattern
        remark = f"{len(alike)} files have the same headers, and are read as one"
        found.append(replace(stacked(alike), path=pattern, newest=newest, remark=remark))
    return found
