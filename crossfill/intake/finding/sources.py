"""A table's files, on disk or behind a URL, and the `path` that names them."""

import datetime
import glob
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from crossfill.errors import InputError
from crossfill.intake.files import containers
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.finding import folders
from crossfill.intake.finding.stamps import Stamp
from crossfill.intake.raw import RawFile
from crossfill.schemas.settings.files import (
    DATE_IN_PATH,
    DATE_PART,
    DATE_PARTS,
    FileFormat,
    date_spellings,
    with_date,
)


class Source(Protocol):
    """One file, wherever it is."""

    @property
    def name(self) -> str:
        """Its path within the site, or its URL without secrets."""

    @property
    def location(self) -> str:
        """Its whole path, which may hold a secret."""

    def stamp(self) -> Stamp | None:
        """None if the file is gone."""

    def digest(self) -> str:
        """Its SHA-256."""

    def read(self, wanted: WantedColumns, form: FileFormat) -> tuple[list[RawFile], str]:
        """Its cells, and the SHA-256 of the very bytes that they came from."""


@dataclass(frozen=True)
class LocalFile:
    """A file on disk, or a folder of Parquet parts."""

    site: Path
    path: Path

    @property
    def name(self) -> str:
        return folders.name_in(self.site, self.path)

    @property
    def location(self) -> str:
        return self.path.as_posix()

    def stamp(self) -> Stamp | None:
        try:
            parts = [*self.path.rglob("*")] if self.path.is_dir() else [self.path]
            found = [part.stat() for part in parts if not part.is_dir()]
        except OSError:
            return None
        changed = max((max(each.st_mtime, each.st_ctime) for each in found), default=0.0)
        return Stamp(sum(each.st_size for each in found), changed)

    def digest(self) -> str:
        try:
            return containers.digest_of(self.path)
        except OSError as error:
            raise InputError(f"it cannot be read: {error.strerror}.") from None

    def read(self, wanted: WantedColumns, form: FileFormat) -> tuple[list[RawFile], str]:
        return containers.read_path(self.path, self.name, wanted, form)


def is_url(path: str) -> bool:
    return "://" in path


def matching(site: Path, pattern: str) -> list[Source]:
    """What a glob or a URL with no `{date}` names now, in order, temporary files too."""
    if is_url(pattern):
        from crossfill.intake.finding.remote import remote_files

        return [*remote_files(pattern)]
    try:
        named = Path(pattern).expanduser()
        # A name like `Orders [EU].csv` is not meant as a glob.
        is_plain = (site / named).exists()
        # The site's own name may hold a bracket, so it is no part of the glob.
        names = [str(named)] if is_plain else glob.glob(str(named), root_dir=site, recursive=True)  # noqa: PTH207
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{pattern} cannot be read: {reason}.") from None
    paths = [site / name for name in sorted(names)]
    tables = {path for path in paths if not path.is_dir() or containers.is_table(path)}
    return [
        LocalFile(site, path)
        for path in paths
        if path in tables and tables.isdisjoint(path.parents)
    ]


def is_finished(source: Source) -> bool:
    """Whether its name is not that of a lock, or of an upload in progress."""
    return not folders.is_temporary(source.location.rpartition("/")[2])


def dates_in(site: Path, path: str) -> list[datetime.date]:
    """The dates for which a path with `{date}` names a file, oldest first."""
    parts = [part for spelling in date_spellings(path) for part in DATE_PART.findall(spelling)]
    spelled = DATE_IN_PATH.sub(lambda found: DATE_PART.sub("\0", found[1] or "%Y-%m-%d"), path)
    # What comes before the first date may be written otherwise in a file's location.
    ending = spelled[spelled.rfind("/", 0, spelled.index("\0")) + 1 :].split("::")[0]
    groups = iter(f"({DATE_PARTS[part]})" for part in parts)
    pattern = re.sub(r"\*\*/|\[[^]]*\]|.", lambda found: _pattern_of(found[0], groups), ending)
    dates = set()
    for source in filter(is_finished, matching(site, re.sub(r"\**\0[\0*]*", "*", spelled))):
        if found := re.search(f"(?:^|/){pattern}$", source.location):
            spellings = dict(
                zip((part.replace("-", "") for part in parts), found.groups(), strict=False)
            )
            with suppress(ValueError):
                moment = datetime.datetime.strptime(
                    " ".join(spellings.values()), " ".join(spellings)
                )
                dates.add(moment.date())
    return sorted(dates)


def for_night(site: Path, path: str, date: datetime.date) -> list[Source]:
    """What a path names on that night, temporary files too."""
    return matching(site, with_date(path, date))


def _pattern_of(piece: str, date_parts: Iterator[str]) -> str:
    """The regular expression for a piece of a glob."""
    if piece == "\0":
        return next(date_parts)
    if len(piece) > 1 and piece[0] == "[":
        return "[^/]"
    return {"**/": "(?:.*/)?", "*": "[^/]*?", "?": "[^/]"}.get(piece) or re.escape(piece)
