"""The ingest step: finds a night's files and splits them into cells."""

import datetime
from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.drafting.draft import examples_left
from crossfill.intake.faults import Findings, some_of
from crossfill.intake.files.containers import READABLE
from crossfill.intake.finding import folders
from crossfill.intake.finding.table_files import find_table, is_dated, missing_table
from crossfill.intake.nights import READING_ORDER, choose_date
from crossfill.intake.one_table import Table, add_hashes, read_table, undated_orders
from crossfill.intake.raw import RawFile, RawNight, dcs_named
from crossfill.intake.settings_file import usable_settings
from crossfill.intake.validation import validate
from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import is_nightly, is_optional


def ingest(
    site: Path | str,
    date: datetime.date | None = None,
    settings: Settings | None = None,
    *,
    inventory_date: datetime.date | None = None,
) -> RawNight:
    """Read the night of `date`, or the newest, under `settings`, or the site's own.

    With `inventory_date`, the inventory is that night's. If anything cannot be read, the InputError
    also has the faults of all that could.
    """
    site, findings = Path(site), Findings()
    settings = settings or usable_settings(site, findings)
    findings.warnings += examples_left(site)
    night = None
    with findings.collecting():
        night = choose_date(site, date, settings)

    files: dict[str, list[RawFile]] = {}
    hashes: dict[str, str] = {}
    for name in READING_ORDER:
        if night is None and (is_nightly(name) or is_dated(name, settings)):
            continue
        its_night = (name == "inventory" and inventory_date) or night or datetime.date.today()
        earlier = [file for table in files.values() for file in table]
        with findings.collecting():
            table = _read(site, name, its_night, settings, earlier, findings)
            files[name] = table.files
            add_hashes(hashes, table.hashes)
    if night and settings.files.orders.path is None:
        with findings.collecting():
            findings.warnings[:0] = _passed_over(site, night, settings, chose_newest=date is None)
    name = site.resolve().name
    raw = RawNight(name, night or datetime.date.min, settings, files, hashes, (*findings.warnings,))
    if findings.faults:
        validate(raw, tuple(findings.faults))
    return raw


def _read(
    site: Path,
    table: str,
    night: datetime.date,
    settings: Settings,
    earlier: list[RawFile],
    findings: Findings,
) -> Table:
    if table == "orders" and (orders := undated_orders(site, settings)):
        return orders.table(night)
    sources = find_table(site, table, night, settings)
    if sources.own:
        dcs = dcs_named(earlier) if is_nightly(table) else frozenset[str]()
        return read_table(sources, table, night, settings, dcs)
    if settings.files.of(table).path is None:
        if is_optional(table) or table == "dcs" or (table == "lanes" and settings.lanes):
            return Table()
    elif table == "overrides":
        # A night may well have none, but a file that should always be there may have been lost.
        if not is_dated(table, settings):
            findings.warnings.append(missing_table(site, table, night, settings))
        return Table()
    raise InputError(missing_table(site, table, night, settings))


def _passed_over(
    site: Path, night: datetime.date, settings: Settings, chose_newest: bool
) -> list[str]:
    """Warnings of what lies among the extract folders, and is not read."""
    local = (table for table in READING_ORDER if "://" not in (settings.files.of(table).path or ""))
    found = [
        find_table(site, table, night, settings) for table in local if is_dated(table, settings)
    ]
    read = {source.name for sources in found for source in sources.own + sources.joined}
    entries = folders.list_folder(folders.night_folder(site, night))
    names = [folders.name_in(site, path) for path in entries if not folders.is_temporary(path.name)]
    warnings = [
        f"{name} was not read. Only files whose names start with orders or inventory and end in "
        f"{', '.join(READABLE)} are."
        for name in names
        if name not in read
    ]
    if chose_newest and (misnamed := folders.misnamed_folders(site)):
        warnings.append(
            f"The newest night is {night}, not counting {some_of(misnamed)}: an extract folder's "
            "name must be YYYY-MM-DD."
        )
    return warnings
