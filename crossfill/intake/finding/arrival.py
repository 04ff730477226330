"""Waits until a night's extracts have arrived and stopped growing."""

import datetime
import logging
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from crossfill.errors import CrossfillError, InputError
from crossfill.intake.finding import folders

logger = logging.getLogger(__name__)

LONGEST_PAUSE_SECONDS = 2.0


class LateExtractsError(CrossfillError):
    """The night's files were missing or still growing at the deadline."""


@dataclass(frozen=True)
class Delivery:
    """A night's files at one moment."""

    files: dict[str, tuple[int, float]]
    """The size of each file and when it last changed, by its path within the site."""
    missing: tuple[str, ...]
    """The tables that have no file yet, or only empty ones."""
    unfinished: tuple[str, ...]
    """The files that are empty, or have the name of an upload in progress."""

    def changed_since(self, before: "Delivery") -> str:
        """The names of the files that came, went or were written to. Empty if none was."""
        return ", ".join(sorted({name for name, _ in before.files.items() ^ self.files.items()}))


def look(site: Path, date: datetime.date) -> Delivery:
    """What has arrived so far. A folder that cannot be read just now holds nothing."""
    try:
        tables = folders.table_files(site, date)
        entries = folders.list_folder(folders.night_folder(site, date))
    except (InputError, OSError):
        return Delivery({}, ("orders", "inventory"), ())
    uploads = [path for path in entries if _is_upload(path)]
    stamps = {}
    for path in [*uploads, *(path for paths in tables.values() for path in paths)]:
        with suppress(OSError):
            status = path.stat()
            stamps[path] = (status.st_size, max(status.st_mtime, status.st_ctime))
    filled = {path for path, (size, _) in stamps.items() if size}
    return Delivery(
        files={folders.name_in(site, path): stamp for path, stamp in stamps.items()},
        missing=tuple(name for name in ("orders", "inventory") if not filled & {*tables[name]}),
        unfinished=tuple(
            folders.name_in(site, path) for path in stamps if path in uploads or path not in filled
        ),
    )


def wait_for_extracts(
    site: Path, date: datetime.date, deadline: float, settle_seconds: float
) -> list[str]:
    """Return once the files are there and still, with a warning for each that never finished.

    Files that are all there at the deadline get the time to settle, so a late run can still plan.
    """
    pause = min(LONGEST_PAUSE_SECONDS, settle_seconds / 2)
    give_up = max(deadline, time.time())
    delivery, said = look(site, date), ""
    # Files that were old at the first look need only a second one, not the whole settling time.
    changed = max((when for _, when in delivery.files.values()), default=0.0)
    still_since = min(changed, time.time())
    while True:
        if delivery.missing and time.time() >= give_up:
            raise LateExtractsError(_missing(site, date, delivery))
        if (waiting := _waiting_for(delivery)) != said:
            logger.info("Waiting for %s.", said := waiting)
        time.sleep(pause)
        before, delivery = delivery, look(site, date)
        now = time.time()
        if delivery != before:
            still_since = now
            if now >= give_up + settle_seconds:
                raise LateExtractsError(_growing(date, delivery.changed_since(before)))
        settled = not delivery.missing and now - still_since >= settle_seconds
        if settled and (not delivery.unfinished or now >= give_up):
            return [
                f"{name} was still unfinished at the deadline, so the plan lacks its rows."
                for name in delivery.unfinished
            ]


def _is_upload(path: Path) -> bool:
    """Such as `orders_south.csv.part`, or rsync's `.orders_south.csv.Xq3f9a`."""
    name = path.name.lower()
    is_extract = name.lstrip(".").startswith(("orders", "inventory"))
    is_editors = name.endswith(("~", ".swp"))
    return is_extract and not is_editors and (name[0] == "." or name.endswith(folders.UNFINISHED))


def _waiting_for(delivery: Delivery) -> str:
    if delivery.missing:
        return f"the {' and '.join(delivery.missing)} files"
    if delivery.unfinished:
        return f"{', '.join(delivery.unfinished)} to be finished"
    return "the files to stay unchanged"


def _missing(site: Path, date: datetime.date, delivery: Delivery) -> str:
    return (
        f"By the deadline, {folders.night_folder(site, date)} had no "
        f"{' and no '.join(delivery.missing)} file with anything in it. Deliver the extracts, then "
        f"retry the run or use `crossfill run --date {date}`. If they often come this late, raise "
        "schedule.wait_minutes. If the DCs were closed, add the day to schedule.days_off."
    )


def _growing(date: datetime.date, names: str) -> str:
    return (
        f"{names} was still being written at the deadline, and was not read. When it "
        f"is whole, retry the run or use `crossfill run --date {date}`. If that often takes this "
        "long, raise schedule.wait_minutes."
    )
