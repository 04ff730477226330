"""Checks where a study's files go, before the long work starts."""

from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake import extract_dates, extract_files
from crossfill.intake.folders import SETTINGS_FILE
from crossfill.report.files import check_destination


def check_outputs(site: Path, *outputs: Path | None, reads: Path | None = None) -> None:
    """Refuse a path that cannot be written, is named twice, or is a file that the study reads."""
    paths = [path for path in outputs if path]
    if not paths:
        return
    taken = {site / SETTINGS_FILE, reads or site}
    for date in extract_dates(site):
        taken.update(path for files in extract_files(site, date).values() for path in files)
    taken = {path.resolve() for path in taken}
    for path in paths:
        check_destination(path)
        if path.resolve() in taken:
            raise InputError(f"{path} is one of the study's other files. Name a new one.")
        taken.add(path.resolve())
