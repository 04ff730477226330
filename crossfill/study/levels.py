"""Reads a file of order-up-to levels."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from crossfill.errors import InputError
from crossfill.intake.faults import Findings
from crossfill.intake.text import to_utf8
from crossfill.study.grid import Grid, Stock

COLUMNS = pl.Schema({"dc": pl.String, "sku": pl.String, "order_up_to": pl.Int64})
WHOLE_NUMBER = re.compile(r"([0-9]{1,12})(\.0{1,2})?")
FAULTS_SHOWN = 10


def read_levels(path: Path, grid: Grid) -> pl.DataFrame:
    """The file's `dc`, `sku` and `order_up_to`. An InputError names its faults by line."""
    try:
        text = to_utf8(path.read_bytes()).data.decode()
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if any(row)]
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except (csv.Error, UnicodeError) as error:
        raise InputError(f"{path} is not a CSV file: {error}.") from None
    header = [name.lower() for name in rows[0][1]] if rows else []
    if missing := [name for name in COLUMNS if name not in header]:
        raise InputError(
            f"{path} has no column {', '.join(missing)}. It should be a CSV file with the header "
            "dc,sku,order_up_to, as `crossfill tune` writes it."
        )
    dcs, skus, places = set(grid.dcs), set(grid.skus), [header.index(name) for name in COLUMNS]
    levels: dict[tuple[str, str], int] = {}
    faults = []
    for line, cells in rows[1:]:
        dc, sku, level = (cells[place] if place < len(cells) else "" for place in places)
        if len(cells) != len(header):
            fault = f"it has {len(cells)} cells, and the header has {len(header)}"
        elif dc not in dcs:
            fault = f"the DC {dc!r} is not in the site's dcs table"
        elif sku not in skus:
            fault = f"the SKU {sku!r} is not in the site's items table"
        elif (dc, sku) in levels:
            fault = f"{sku!r} at {dc!r} already has a level. Keep one row"
        elif not (number := WHOLE_NUMBER.fullmatch(level)):
            fault = f"order_up_to is {level!r}. It should be a whole number, 0 or more"
        else:
            levels[dc, sku] = int(number[1])
            continue
        faults.append(f"{path}, line {line}: {fault}.")
    if len(faults) > FAULTS_SHOWN:
        faults[FAULTS_SHOWN:] = [f"{path}: {len(faults) - FAULTS_SHOWN} more lines have faults."]
    Findings(faults).raise_faults()
    return pl.DataFrame([(*key, level) for key, level in levels.items()], COLUMNS, orient="row")


def at_levels(stock: Stock, levels: pl.DataFrame, grid: Grid) -> Stock:
    """The stock with the listed positions at their new levels, and the others as they were."""
    listed = np.zeros(grid.shape, dtype=np.bool_)
    listed[grid.cells(levels)] = True
    new = grid.array(levels, "order_up_to")
    return replace(
        stock,
        on_hand=np.where(listed, new, stock.on_hand),
        levels=np.where(listed, new, stock.levels),
    )
