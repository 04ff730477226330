"""Reads a site's files, in whatever form they come, and judges them."""

import datetime
from pathlib import Path

from crossfill.intake.finding.folders import extract_files
from crossfill.intake.ingestion import ingest
from crossfill.intake.nights import extract_dates, has_inventory, hash_files
from crossfill.intake.raw import RawNight
from crossfill.intake.settings_file import load_settings, override_settings
from crossfill.intake.validation import validate
from crossfill.night.inputs import NightInputs
from crossfill.schemas.settings import Settings

__all__ = [
    "RawNight",
    "extract_dates",
    "extract_files",
    "has_inventory",
    "hash_files",
    "ingest",
    "load_settings",
    "override_settings",
    "read_night",
    "validate",
]


def read_night(
    site: Path | str,
    date: datetime.date | None = None,
    settings: Settings | None = None,
    *,
    inventory_date: datetime.date | None = None,
) -> NightInputs:
    """Ingest and validate the night of `date`, or the newest. Faults raise one InputError.

    With `inventory_date`, the inventory is that night's, and the night needs none of its own.
    """
    return validate(ingest(site, date, settings, inventory_date=inventory_date))
