"""The ingest step: finds a night's files and splits them into cells."""

import datetime
from pathlib import Path

from pydantic import ValidationError

from crossfill.errors import InputError
from crossfill.intake.faults import Findings, some_of
from crossfill.intake.files.containers import read_file
from crossfill.intake.finding import folders
from crossfill.intake.raw import RawFile, RawNight
from crossfill.intake.settings_file import read_settings_file, settings_faults
from crossfill.intake.validation import validate
from crossfill.schemas.settings import Settings
from crossfill.schemas.settings.intake import IntakeSettings
from crossfill.schemas.tables import is_nightly, is_optional, required_columns


def ingest(
    site: Path | str, date: datetime.date | None = None, settings: Settings | None = None
) -> RawNight:
    """Read the night of `date`, or the newest, under `settings`, or the site's own.

    If anything cannot be read, the InputError also has the faults of all that could.
    """
    site, findings = Path(site), Findings()
    settings = settings or _settings(site, findings)
    night = None
    with findings.collecting():
        night = folders.choose_date(site, date)
        findings.warnings += _passed_over(site, night, chose_newest=date is None)

    files: dict[str, list[RawFile]] = {}
    hashes = {}
    for table, paths in folders.table_files(site, night).items():
        if not paths and not is_optional(table):
            folder = folders.night_folder(site, night) if night and is_nightly(table) else site
            findings.faults.append(_missing_table(table, folder))
        read = []
        for path in paths:
            name = folders.name_in(site, path)
            with findings.collecting(name):
                file, hashes[name] = read_file(path, name, table, settings)
                read.append(file)
        if len(read) == len(paths):
            files[table] = read
    name = site.resolve().name
    raw = RawNight(name, night or datetime.date.min, settings, files, hashes, (*findings.warnings,))
    if findings.faults:
        validate(raw, tuple(findings.faults))
    return raw


def _settings(site: Path, findings: Findings) -> Settings:
    """The site's settings. If they have faults, enough of them to go on and check the files."""
    values, text = read_settings_file(site)
    faults = settings_faults(values, text)
    if not faults:
        return Settings.model_validate(values)
    findings.faults += faults
    try:
        reading = IntakeSettings.model_validate(
            {name: values[name] for name in IntakeSettings.model_fields if name in values}
        )
    except ValidationError:
        raise InputError(findings.message()) from None
    stand_ins = {
        "costs": {"handling_per_unit": 0, "holding_rate_per_year": 0},
        "trucks": {"volume": 1, "window_hours": 0},
    }
    return Settings.model_validate(stand_ins | dict(reading))


def _passed_over(site: Path, night: datetime.date, chose_newest: bool) -> list[str]:
    kinds = ", ".join(folders.READABLE)
    warnings = [
        f"{folders.name_in(site, path)} was not read. Only files whose names start with orders or "
        f"inventory and end in {kinds} are."
        for path in folders.unread_files(site, night)
    ]
    if chose_newest and (misnamed := folders.misnamed_folders(site)):
        warnings.append(
            f"The newest night is {night}, not counting {some_of(misnamed)}: an extract folder's "
            "name must be YYYY-MM-DD."
        )
    return warnings


def _missing_table(table: str, folder: Path) -> str:
    found = some_of([path.name for path in folders.list_folder(folder)], most=10) or "nothing"
    return (
        f"{folder} has no {table} file. Add {table}.csv (or .xlsx, .parquet, ...) with the columns "
        f"{', '.join(required_columns(table))}, or rename an export so that its name starts with "
        f"{table}. The folder holds {found}."
    )
