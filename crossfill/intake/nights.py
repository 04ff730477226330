"""Which nights a site has, and what each would be read from."""

import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from crossfill.errors import InputError
from crossfill.intake.faults import Findings
from crossfill.intake.finding import folders
from crossfill.intake.finding.sources import dates_in
from crossfill.intake.finding.table_files import find_table
from crossfill.intake.one_table import add_hashes, undated_orders
from crossfill.intake.settings_file import reading_settings
from crossfill.redaction import redact_url
from crossfill.schemas.settings import Settings
from crossfill.schemas.settings.files import names_the_day
from crossfill.schemas.settings.intake import IntakeSettings
from crossfill.schemas.tables import TABLES

READING_ORDER = sorted(TABLES, key=lambda table: table == "inventory")
"""The inventory is last, since a stock column for each DC is known by the DCs seen so far."""


def extract_dates(site: Path | str, settings: IntakeSettings | None = None) -> list[datetime.date]:
    """The site's nights, oldest first. If its files serve any night, that is today."""
    site = Path(site)
    settings = settings or reading_settings(site)
    found = _nights(site, settings)
    return [_today(settings)] if found is None else found[0]


def choose_date(site: Path, date: datetime.date | None, settings: IntakeSettings) -> datetime.date:
    """The date asked for, or else the newest. It must be one of the site's nights."""
    if date and (path := settings.files.orders.path) and names_the_day(path):
        return date  # Its own files say whether it is there, without a listing of all the others.
    if (found := _nights(site, settings)) is None:
        return date or _today(settings)
    dates, path = found
    if dates and (date is None or date in dates):
        return date or dates[-1]
    lacking = f"{site} has no extracts{f' for {date}' if date else ''}"
    others = (
        f"choose another date: the oldest is {dates[0]} and the newest {dates[-1]}" if dates else ""
    )
    if path is None:
        misnamed = [] if dates else folders.misnamed_folders(site)
        folder = f"extracts/{date}" if dates else site / "extracts" / str(date or "YYYY-MM-DD")
        remedy = f"Put the night's orders and inventory files in {folder}"
        note = f" The name of {misnamed[-1]} is not a date in that form." if misnamed else ""
    elif names_the_day(path):
        lacking += f": no file matches {redact_url(path)}"
        remedy = "Deliver the night's files"
        note = "" if dates else " A URL whose server lists no files needs --date." * ("://" in path)
    else:
        lacking += f": {redact_url(path)} has no order line{' of that date' if date else ''}"
        remedy, note = "Export it again", ""
    raise InputError(f"{lacking}. {', or '.join(filter(None, [remedy, others]))}.{note}")


def has_inventory(site: Path | str, date: datetime.date, settings: IntakeSettings) -> bool:
    """Whether any inventory file serves that night. None is read."""
    return bool(find_table(Path(site), "inventory", date, settings).own)


def hash_files(
    site: Path | str, date: datetime.date, settings: IntakeSettings | None = None
) -> dict[str, str]:
    """The SHA-256 of each file that the night would be read from, by its name.

    That of a history is of the night's own lines.
    """
    site, hashes, findings = Path(site), dict[str, str](), Findings()
    settings = settings or reading_settings(site)
    for table in READING_ORDER:
        if table == "orders" and (orders := undated_orders(site, settings)):
            add_hashes(hashes, orders.table(date).hashes)
            continue
        sources, own = find_table(site, table, date, settings), dict[str, str]()
        for source in sources.own + sources.joined if sources.own else ():
            with findings.collecting(source.name):
                add_hashes(own, {source.name: source.digest()})
        add_hashes(hashes, own)
    findings.raise_faults()
    return hashes


def _nights(site: Path, settings: IntakeSettings) -> tuple[list[datetime.date], str | None] | None:
    """The nights and the path that gives them, if not the folders. None if any date will do."""
    orders = undated_orders(site, settings)
    if orders and not orders.others:
        return orders.nights, settings.files.orders.path
    for table in ("inventory",) if orders else ("orders", "inventory"):
        files = settings.files.of(table)
        if files.path is None:
            return folders.folder_dates(site), None
        for path in (files.path, *([files.join.path] if files.join else [])):
            if names_the_day(path):
                return dates_in(site, path), path
    return None


def _today(settings: IntakeSettings) -> datetime.date:
    """The date at the site."""
    zone = settings.schedule.timezone if isinstance(settings, Settings) else None
    return datetime.datetime.now(ZoneInfo(zone) if zone else None).date()
