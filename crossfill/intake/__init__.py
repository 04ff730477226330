"""Reads a site's files, in whatever form they come, and judges them."""

import datetime
from pathlib import Path

import polars as pl

from crossfill.intake.folders import (
    choose_date,
    extract_dates,
    extract_files,
    hash_files,
    table_files,
)
from crossfill.intake.settings import load_settings, override_settings
from crossfill.night.inputs import NightInputs
from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import TABLES, column_types

RawNight = NightInputs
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


def ingest(
    site: Path | str, date: datetime.date | None = None, settings: Settings | None = None
) -> RawNight:
    site = Path(site)
    settings = settings or load_settings(site)
    date = choose_date(site, date)
    tables = {}
    for table, paths in table_files(site, date).items():
        frame = pl.concat(
            pl.read_parquet(p) if p.suffix == ".parquet" else pl.read_csv(p, infer_schema=False)
            for p in paths
        )
        tables[table] = frame.select(
            (pl.col(n) if n in frame.columns else pl.lit(None)).cast(t).alias(n)
            for n, t in column_types(table).items()
        )
    return NightInputs(
        site.resolve().name, date, settings, file_hashes=hash_files(site, date), **tables
    )


def validate(raw: RawNight) -> NightInputs:
    for name, schema in TABLES.items():
        schema.validate(getattr(raw, name), lazy=True)
    return raw


def read_night(
    site: Path | str, date: datetime.date | None = None, settings: Settings | None = None
) -> NightInputs:
    return validate(ingest(site, date, settings))
