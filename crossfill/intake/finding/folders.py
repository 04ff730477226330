"""A site's folders: its settings, its extracts, and the files that are named for a table."""

import datetime
import re
from contextlib import suppress
from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.files.containers import is_table
from crossfill.schemas.tables import TABLES, is_nightly

SETTINGS_FILE = "crossfill.toml"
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


def folder_dates(site: Path) -> list[datetime.date]:
    """The dates that have an extract folder, oldest first."""
    return sorted(date for path in _night_folders(site) if (date := _date_of(path)))


def misnamed_folders(site: Path) -> list[str]:
    """Folders among the extracts that seem meant for a night, but are not named YYYY-MM-DD."""
    return [
        name_in(site, path)
        for path in _night_folders(site)
        if path.name[0].isdigit() and not _date_of(path)
    ]


def files_of(table: str, folder: Path) -> list[Path]:
    """The folder's files whose names start with the table's."""
    return [
        path
        for path in list_folder(folder)
        if path.name.lower().startswith(table) and is_table(path)
    ]


def extract_files(site: Path | str, date: datetime.date) -> dict[str, list[Path]]:
    """The finished orders and inventory files that a night's folder holds now."""
    folder = night_folder(Path(site), date)
    return {table: files_of(table, folder) for table in TABLES if is_nightly(table)}


def is_temporary(name: str) -> bool:
    """Whether a file's name is that of a lock, an upload or a system's own file."""
    name = name.lower()
    return (
        name.startswith(("~", "."))
        or name.endswith(UNFINISHED)
        or name in ("thumbs.db", "desktop.ini", "_success")
    )


def is_upload(name: str, table: str = "") -> bool:
    """Such as `orders_south.csv.part`, or rsync's `.orders_south.csv.Xq3f9a`."""
    name = name.lower()
    is_editors = name.endswith(("~", ".swp"))
    is_unfinished = name.startswith(".") or name.endswith(UNFINISHED)
    return name.lstrip(".").startswith(table) and is_unfinished and not is_editors


def name_in(site: Path, path: Path) -> str:
    """A file's name in messages and in the warehouse: its path within the site, if it is there."""
    within = path.relative_to(site) if path.is_relative_to(site) else path
    return within.as_posix().encode(errors="replace").decode()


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
