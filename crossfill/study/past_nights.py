"""Reads the nights that a study runs on."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from crossfill.errors import InputError
from crossfill.intake import (
    extract_dates,
    has_inventory,
    load_settings,
    override_settings,
    read_night,
)
from crossfill.night.inputs import NightInputs
from crossfill.schemas.settings import Settings
from crossfill.study.progress_line import OnProgress, silently

DEFAULTS = {"time_limit_seconds": 10.0, "target_gap": 0.0009}
"""A study plans many nights, so each stops sooner than in a run, unless the site sets these."""
LOST_INVENTORY = "with no inventory rows"


def study_settings(site: Path, time_limit: float | None) -> Settings:
    """The site's settings, with a study's defaults for the planner."""
    settings = load_settings(site)
    stated = settings.planner.model_fields_set
    unstated = {f"planner.{key}": value for key, value in DEFAULTS.items() if key not in stated}
    return override_settings(settings, unstated).with_time_limit(time_limit)


def dates_between(
    site: Path, first: datetime.date, last: datetime.date, settings: Settings
) -> list[datetime.date]:
    """The dates of the range that have extracts. There is at least one."""
    if first > last:
        raise InputError(f"--from {first} is after --to {last}. Swap them.")
    dates = extract_dates(site, settings)
    if chosen := [date for date in dates if first <= date <= last]:
        return chosen
    held = f"Its extracts run from {dates[0]} to {dates[-1]}." if dates else "It has none at all."
    raise InputError(f"{site} has no extracts from {first} to {last}. {held}")


def read_nights(
    site: Path,
    dates: Sequence[datetime.date],
    settings: Settings,
    on_progress: OnProgress = silently,
    stock_date: datetime.date | None = None,
) -> list[NightInputs]:
    """Read and validate the nights, all with the inventory of `stock_date`, or else of the first.

    While a DC has had no inventory rows, each night that has an inventory brings its own instead.
    Equal tables are shared, to save memory.
    """
    nights: list[NightInputs] = []
    lost: set[str] = set()
    for date in dates:
        on_progress("Reading nights", len(nights), len(dates))
        is_needed = lost and has_inventory(site, date, settings)
        inventory_date = date if is_needed else stock_date or dates[0]
        try:
            night = read_night(site, date, settings, inventory_date=inventory_date)
        except InputError as error:
            raise InputError(f"The night of {date} cannot be used. {error}") from error
        lost = lost & set(night.frozen_dcs) if nights else set(night.frozen_dcs)
        for name in ("items", "inventory") if nights else ():
            if getattr(night, name).equals(earlier := getattr(nights[-1], name)):
                night = replace(night, **{name: earlier})
        nights.append(night)
    return nights


def first_inventory(nights: Iterable[NightInputs]) -> pl.DataFrame:
    """Each DC's inventory from the first of the nights on which its extract was not lost."""
    first, *others = nights
    inventory, lost = first.inventory, set(first.frozen_dcs)
    for night in others:
        if found := lost - set(night.frozen_dcs):
            late = pl.col("dc").is_in(list(found))
            inventory = pl.concat([inventory.filter(~late), night.inventory.filter(late)])
            lost -= found
    return inventory


def reading_warnings(nights: Sequence[NightInputs], most: int = 5) -> list[str]:
    """The reader's distinct warnings, each with the first night that had it.

    A replay keeps its own stock, so a lost inventory matters only if it is lost on every night.
    """
    dated: dict[str, datetime.date] = {}
    never_seen = set.intersection(*(set(night.frozen_dcs) for night in nights))
    for night in nights:
        for warning in night.warnings:
            if LOST_INVENTORY not in warning or set(night.frozen_dcs) == never_seen:
                dated.setdefault(warning, night.business_date)
    warnings = [f"{date}: {warning}" for warning, date in dated.items()]
    if len(warnings) > most:
        more = f"{len(warnings) - most} more. `crossfill check SITE --date D` shows a night's."
        return [*warnings[:most], more]
    return warnings
