"""Which files make a table on a night: those that its `path` names, or else those named for it."""

import datetime
from pathlib import Path
from typing import NamedTuple

from crossfill.intake.faults import some_of
from crossfill.intake.finding import folders
from crossfill.intake.finding.sources import LocalFile, Source, for_night, is_finished
from crossfill.redaction import redact_url
from crossfill.schemas.settings.files import date_spellings, with_date
from crossfill.schemas.settings.intake import IntakeSettings
from crossfill.schemas.tables import is_nightly, required_columns


class TableSources(NamedTuple):
    own: list[Source]
    joined: list[Source]
    uploads: list[Source]
    """Files whose names say that they are still being written."""


def find_table(
    site: Path, table: str, night: datetime.date, settings: IntakeSettings
) -> TableSources:
    """The table's files as they are now."""
    files = settings.files.of(table)
    if files.path:
        own = for_night(site, files.path, night)
    else:
        folder = _folder_of(site, table, night)
        paths = folders.files_of(table, folder)
        if is_nightly(table):
            paths += [
                path for path in folders.list_folder(folder) if folders.is_upload(path.name, table)
            ]
        own = [LocalFile(site, path) for path in paths]
    joined = for_night(site, files.join.path, night) if files.join else []
    # A glob for the lines may well match the file of their headers too.
    taken = {source.location for source in joined}
    own = [source for source in own if source.location not in taken]
    return TableSources(
        [*filter(is_finished, own)],
        [*filter(is_finished, joined)],
        [
            source
            for source in own + joined
            if folders.is_upload(source.location.rpartition("/")[2])
        ],
    )


def is_dated(table: str, settings: IntakeSettings) -> bool:
    """Whether the table's files may be others on another night."""
    files = settings.files.of(table)
    own = bool(date_spellings(files.path)) if files.path else is_nightly(table)
    return own or bool(files.join and date_spellings(files.join.path))


def place_of(site: Path, table: str, night: datetime.date, settings: IntakeSettings) -> str:
    """Where a table's files are looked for, in a message."""
    path = settings.files.of(table).path
    return redact_url(with_date(path, night)) if path else str(_folder_of(site, table, night))


def missing_table(site: Path, table: str, night: datetime.date, settings: IntakeSettings) -> str:
    """The fault of a table that has no file."""
    if path := settings.files.of(table).path:
        return no_match(f"files.{table}.path", path, night)
    folder = _folder_of(site, table, night)
    found = some_of([path.name for path in folders.list_folder(folder)], most=10) or "nothing"
    made = " To make the lanes from the DCs' coordinates, add [lanes]." * (table == "lanes")
    return (
        f"{folder} has no {table} file. Add {table}.csv (or .xlsx, .parquet, ...) with the columns "
        f"{', '.join(required_columns(table))}, or name an export with `path` under "
        f"[files.{table}].{made} The folder holds {found}."
    )


def no_match(setting: str, path: str, night: datetime.date) -> str:
    return (
        f"No file matches {redact_url(with_date(path, night))}, which {setting} names. Deliver "
        "it, or correct the path: it starts from the site's folder, and letter case counts."
    )


def _folder_of(site: Path, table: str, night: datetime.date) -> Path:
    return folders.night_folder(site, night) if is_nightly(table) else site
