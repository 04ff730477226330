"""Reads a site's files, in whatever form they come, and judges them."""

import datetime
from pathlib import Path

from crossfill.intake.finding.folders import extract_dates, extract_files, hash_files
from crossfill.intake.ingestion import ingest
from crossfill.intake.raw import RawNight
from crossfill.intake.settings_file import load_settings, override_settings
from crossfill.intake.validation import validate
from crossfill.night.inputs import NightInputs
from crossfill.schemas.settings import Settings

__all__ = [
    "RawNight",
    "extract_dates",
    "extract_files",
    "hash_files",
    "ingest",
    "load_settings",
    "override_settings",
    "read_night",
    "validate",
]


def read_night(
    site: Path | str, date: datetime.date | None = None, settings: Settings | None = None
) -> NightInputs:
    """Ingest and validate the night of `date`, or the newest. Faults raise one InputError."""
    return validate(ingest(site, date, settings))
