"""Puts a night's shipments into a layout's tables."""

from collections.abc import Mapping

import polars as pl
import polars.selectors as cs

from crossfill.errors import InputError
from crossfill.report.export.layouts.definition import Column, Layout
from crossfill.report.formats import count

ORDER = "transfer_order"


def fill_tables(
    layout: Layout, shipments: pl.DataFrame, dc_names: Mapping[str, str]
) -> dict[str, pl.DataFrame]:
    """The layout's tables by name, from one night of `shipments`, sorted by leg."""
    lines = _lines(layout, shipments, dc_names)
    is_first = pl.col("line") == layout.line_step
    tables = {}
    for table in layout.tables:
        rows = lines.filter(is_first) if table.row == "order" else lines
        cells = [
            pl.when(is_first | (not column.first_row_only)).then(_cell(layout, column))
            for column in table.columns.values()
        ]
        filled = rows.select(cell.alias(str(number)) for number, cell in enumerate(cells))
        filled.columns = list(table.columns)
        tables[table.name] = filled
    return tables


def layout_warnings(layout: Layout, tables: Mapping[str, pl.DataFrame]) -> list[str]:
    """What the system may refuse: a value that was not given, and text too long for its field."""
    warnings = [
        f"The layout's {name} is left empty. Add --set {name}=TEXT"
        + (f", with {value.about}." if value.about else ".")
        for name, value in layout.values.items()
        if value.default is None
    ]
    for table in layout.tables:
        for column, cells in zip(table.columns.values(), tables[table.name], strict=True):
            texts = cells.cast(pl.String)
            if column.length and len(long := texts.filter(texts.str.len_chars() > column.length)):
                warnings.append(
                    f"{cells.name} holds {column.length} characters, which is too few for "
                    f"{count(len(long), 'cell')}, such as {long[0]!r}. Nothing was cut short: "
                    "the site's files should use the system's own codes."
                )
    return warnings


def fitted_id(transfer_order: str, length: int | None, part: int = 1) -> str:
    """The order's id in the longest spelling that fits. All keep the day and the leg's hash."""
    prefix, day, leg = transfer_order.split("-")
    suffix = f"-{part}" if part > 1 else ""
    for spelling in (transfer_order, prefix + day + leg, day[2:] + leg):
        if length is None or len(spelling + suffix) <= length:
            return spelling + suffix
    raise InputError(
        f"Part {part:,} of {transfer_order} can have no id of {length} characters. Raise the "
        "layout's id_length or its most_lines."
    )


def _lines(layout: Layout, shipments: pl.DataFrame, dc_names: Mapping[str, str]) -> pl.DataFrame:
    """Every field of every line. An order with too many lines becomes several."""
    place = pl.int_range(pl.len()).over(ORDER)
    most = layout.most_lines or len(shipments) + 1
    lines = shipments.with_columns(
        cs.float().round(9),
        *(pl.col(end).replace(dc_names).alias(f"{end}_name") for end in ("from_dc", "to_dc")),
        part=place // most + 1,
        line=(place % most + 1) * layout.line_step,
        arrival_date=pl.col("business_date").dt.offset_by("1d"),
        item_name=pl.coalesce("item_name", "sku"),
    )
    orders = lines.select(ORDER, "part").iter_rows()
    ids = [fitted_id(order, layout.id_length, part) for order, part in orders]
    return lines.with_columns(pl.Series(ORDER, ids, pl.String))


def _cell(layout: Layout, column: Column) -> pl.Expr:
    parts = []
    for plain, name, spelling in layout.pieces(column.text):
        if plain:
            parts.append(pl.lit(plain))
        if name:
            parts.append(pl.col(name).dt.to_string(spelling) if spelling else pl.col(name))
    if len(parts) > 1:
        return pl.concat_str(parts, ignore_nulls=True)
    return parts[0] if parts else pl.lit(None, pl.String)
