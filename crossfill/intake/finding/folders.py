"""Finds a site's settings, nights and files."""

import datetime
import hashlib
import re
from contextlib import suppress
from pathlib import Path

from crossfill.errors import InputError
from crossfill.schemas.tables import TABLES, is_nightly

SETTINGS_FILE = "crossfill.toml"
READABLE = (".csv", ".tsv", ".txt", ".gz", ".parquet", ".xlsx", ".xlsm", ".xls")
UNFINISHED = (
    ".part",
    ".partial",
    ".filepart",
    ".crdownload",
    ".tmp",
    ".temp",
    ".lock",
    ".swp",
    "~",
)


def settings_file(site: Path) -> Path:
    """The site's `crossfill.toml`, which must exist."""
    if not site.is_dir():
        raise InputError(
            f"{site} is not a folder. Name the site's folder, or start one with `crossfill init`."
        )
    path = _child(site, SETTINGS_FILE)
    if not path.exists():
        raise InputError(
            f"{site} has no {SETTINGS_FILE}. Name the site's folder, or write the missing files "
            f"with `crossfill init {site}`."
        )
    return path


def extracts_folder(site: Path) -> Path:
    """The folder that holds one folder for each night."""
    return _child(site, "extracts")


def night_folder(site: Path, date: datetime.date) -> Path:
    """Where a night's orders and inventory arrive."""
    return extracts_folder(site) / date.isoformat()


def extract_dates(site: Path | str) -> list[datetime.date]:
    """The dates that have an extract folder, oldest first."""
    return sorted(date for path in _night_folders(Path(site)) if (date := _date_of(path)))


def choose_date(site: Path, date: datetime.date | None) -> datetime.date:
    """The date asked for, or else the newest. It must have an extract folder."""
    dates = extract_dates(site)
    if dates and (date is None or date in dates):
        return date or dates[-1]
    if not dates:
        others = misnamed_folders(site)
        raise InputError(
            f"{site} has no extracts{f' for {date}' if date else ''}. Put a night's orders and "
            f"inventory files in {site / 'extracts' / str(date or 'YYYY-MM-DD')}."
            + (f" The name of {others[-1]} is not a date in that form." if others else "")
        )
    raise InputError(
        f"{site} has no extracts for {date}. Put the night's orders and inventory files in "
        f"extracts/{date}, or choose another date: the oldest is {dates[0]} and the newest "
        f"{dates[-1]}."
    )


def misnamed_folders(site: Path) -> list[str]:
    """Folders among the extracts that seem meant for a night, but are not named YYYY-MM-DD."""
    return [
        name_in(site, path)
        for path in _night_folders(site)
        if path.name[0].isdigit() and not _date_of(path)
    ]


def extract_files(site: Path | str, date: datetime.date) -> dict[str, list[Path]]:
    """The finished orders and inventory files that a night's folder holds now."""
    folder = night_folder(Path(site), date)
    return {table: _files_of(table, folder) for table in TABLES if is_nightly(table)}


def table_files(site: Path, date: datetime.date | None) -> dict[str, list[Path]]:
    """The network's files by table, and the night's if there is a date."""
    network = {table: _files_of(table, site) for table in TABLES if not is_nightly(table)}
    return network | (extract_files(site, date) if date else {})


def unread_files(site: Path, date: datetime.date) -> list[Path]:
    """What the night's folder holds besides its tables and lock or temporary files."""
    read = {path for paths in extract_files(site, date).values() for path in paths}
    entries = list_folder(night_folder(site, date))
    return [path for path in entries if path not in read and not _is_temporary(path)]


def hash_files(site: Path | str, date: datetime.date) -> dict[str, str]:
    """The SHA-256 of each file that the night would be read from, by its path within the site."""
    hashes = {}
    for paths in table_files(Path(site), date).values():
        for path in paths:
            name = name_in(Path(site), path)
            try:
                with path.open("rb") as file:
                    hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
            except OSError as error:
                raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    return hashes


def name_in(site: Path, path: Path) -> str:
    """A file's name in messages and in the warehouse: its path within the site."""
    return path.relative_to(site).as_posix().encode(errors="replace").decode()


def list_folder(folder: Path) -> list[Path]:
    """A folder's entries in order. A folder that is not there has none."""
    try:
        return sorted(folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be read: {error.strerror}.") from None


def _child(folder: Path, name: str) -> Path:
    """The folder's entry of that name, in any letter case."""
    if (folder / name).exists():
        return folder / name
    return next((path for path in list_folder(folder) if path.name.lower() == name), folder / name)


def _night_folders(site: Path) -> list[Path]:
    return [path for path in list_folder(extracts_folder(site)) if path.is_dir()]


def _date_of(folder: Path) -> datetime.date | None:
    if re.fullmatch(r"\d{4}-\d\d-\d\d", folder.name):
        with suppress(ValueError):
            return datetime.date.fromisoformat(folder.name)
    return None


def _is_temporary(path: Path) -> bool:
    name = path.name.lower()
    return (
        name.startswith(("~", "."))
        or name.endswith(UNFINISHED)
        or name in ("thumbs.db", "desktop.ini")
    )


def _files_of(table: str, folder: Path) -> list[Path]:
    return [
        path
        for path in list_folder(folder)
        if path.name.lower().startswith(table)
        and path.suffix.lower() in READABLE
        # A broken link is a file that cannot be read, not one to pass over.
        and (path.is_file() or not path.exists())
    ]
