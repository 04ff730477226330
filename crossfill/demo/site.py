"""Writes a generated site to a folder."""

import datetime
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from crossfill.demo import company, trade
from crossfill.demo.design import Design
from crossfill.errors import InputError

MARKER = ".crossfill-generated"
SETTINGS = """\
# A generated site: its DCs, items and orders are made up.

[costs]
handling_per_unit = 0.25
holding_rate_per_year = 0.25

[trucks]
{trucks}

[planner]
time_limit_seconds = {time_limit_seconds}
"""


def generate_site(folder: Path | str, **design: Any) -> Path:
    """Write a site into a new or empty folder. The keywords are the fields of `Design`.

    Raises InputError, with nothing written, if the folder holds anything else.
    """
    folder, chosen = Path(folder), Design(**design)
    _claim(folder)
    dcs, items = company.place_dcs(chosen), company.list_items(chosen)
    _write(dcs.drop("east_km", "north_km"), folder / "dcs.csv")
    _write(company.join_dcs(chosen, dcs), folder / "lanes.csv")
    _write(items, folder / "items.csv")
    if chosen.mixed_fleet:
        _write(company.list_fleet(chosen), folder / "fleet.csv")
    positions = trade.mean_demand(chosen, dcs, items)
    inventory = trade.stock_up(chosen, positions)
    for night in range(chosen.nights):
        date = chosen.first_date + datetime.timedelta(days=night)
        extracts = folder / "extracts" / date.isoformat()
        extracts.mkdir(parents=True, exist_ok=True)
        _write(inventory, extracts / f"inventory.{chosen.extracts}")
        _write(trade.take_orders(chosen, positions, date), extracts / f"orders.{chosen.extracts}")
    settings = SETTINGS.format(
        trucks="\n".join(_truck_settings(chosen)),
        time_limit_seconds=chosen.time_limit_seconds,
    )
    # Written last: a folder with the marker and no settings was interrupted.
    (folder / "crossfill.toml").write_text(settings, encoding="utf-8")
    return folder


def is_generated_site(folder: Path) -> bool:
    """Whether `generate_site` finished writing this folder."""
    return (folder / MARKER).is_file() and (folder / "crossfill.toml").is_file()


def _truck_settings(design: Design) -> Iterator[str]:
    if not design.mixed_fleet:
        yield f"volume = {company.TRUCK_VOLUME}  # m³"
    yield f"window_hours = {design.window_hours}"
    if design.rules and not design.mixed_fleet:
        yield f"weight = {company.TRUCK_WEIGHT}  # kg"
    if design.max_stops > 2:
        yield f"max_stops = {design.max_stops}  # DCs on one route, home counted"


def _claim(folder: Path) -> None:
    """Mark the folder as ours. It must be new, empty, or one whose writing was interrupted."""
    interrupted = (folder / MARKER).is_file() and not is_generated_site(folder)
    try:
        if folder.exists() and not interrupted and (folder.is_file() or any(folder.iterdir())):
            raise InputError(
                f"{folder} is already in use, and was left as it is. Name a new or empty folder."
            )
        folder.mkdir(parents=True, exist_ok=True)
        (folder / MARKER).write_text("Crossfill generated this site.\n")
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Name another folder."
        ) from error


def _write(table: pl.DataFrame, file: Path) -> None:
    if file.suffix == ".csv":
        table.write_csv(file, float_scientific=False)
    else:
        table.write_parquet(file)
