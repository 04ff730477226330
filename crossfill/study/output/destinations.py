"""Checks where a study's files go, before the long work starts."""

from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.files.containers import READABLE
from crossfill.intake.finding.folders import extracts_folder
from crossfill.report.atomic_write import check_destination, check_extension
from crossfill.schemas.tables import TABLES, is_nightly


def check_outputs(site: Path, *, page: Path | None, levels: Path | None = None) -> None:
    """Refuse a path that cannot be written, or that the site would read as one of its tables."""
    for path, extensions in ((page, (".html", ".htm")), (levels, (".csv",))):
        if path is None:
            continue
        check_destination(path)
        check_extension(path, extensions)
        if table := _table_of(site, path):
            raise InputError(
                f"Cannot write {path}: the site reads a file of that name as its {table} table. "
                "Name another file, such as levels.csv."
            )


def _table_of(site: Path, path: Path) -> str | None:
    for place in (path.parent.resolve() / path.name, path.resolve()):
        for table in TABLES:
            if is_nightly(table):
                beside = place.parent.parent == extracts_folder(site).resolve()
            else:
                beside = place.parent == site.resolve()
            if beside and place.name.lower().startswith(table) and place.suffix.lower() in READABLE:
                return table
    return None
