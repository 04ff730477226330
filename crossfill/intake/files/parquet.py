"""Reads a Parquet file, whatever types its writer chose."""

import io

import polars as pl
import pyarrow
import pyarrow.parquet

from crossfill.errors import InputError
from crossfill.intake.files import limits
from crossfill.intake.files.headers import WantedColumns, trimmed
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import column_types


def read_parquet(name: str, data: bytes, wanted: WantedColumns) -> RawFile:
    """Read the table's columns. A row's line is its number, counted from 1."""
    try:
        metadata = pyarrow.parquet.read_metadata(io.BytesIO(data))
        limits.check_rows(metadata.num_rows)
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        limits.check_unpacked_size(sum(group.total_byte_size for group in groups))
        stored = pl.read_parquet_schema(data)
        names = list(stored)
        header = wanted.match(names, line=0)
        types, columns = column_types(wanted.table), {}
        for column, place in header.places.items():
            source = names[place]
            cells = pl.col(f"column {place}")
            columns[column] = _as_text(cells, source, stored[source], types[column])
            if stored[source].is_numeric():
                columns[native(column)] = pl.lit(True)
        table = (
            pl.scan_parquet(data)
            .rename({source: f"column {place}" for place, source in enumerate(names)})
            .select(**columns)
            .with_columns(line=pl.int_range(1, pl.len() + 1), first=pl.col(next(iter(columns))))
            .with_columns(flaw=pl.lit(None, pl.String))
            .collect()
        )
    except (pyarrow.ArrowException, pl.exceptions.PolarsError, OSError) as error:
        raise InputError(
            f"it is not a whole Parquet file ({str(error).splitlines()[0]}). Export it again."
        ) from None
    warnings = tuple(header.warnings)
    return RawFile(name, wanted.table, "Parquet", header.names, 0, table, warnings=warnings)


def _as_text(cells: pl.Expr, source: str, stored: pl.DataType, wanted: pl.DataType) -> pl.Expr:
    if stored == pl.List(pl.String):
        return trimmed(cells.list.join(" "))
    if stored.is_nested() or stored == pl.Duration:
        raise InputError(f"column {source!r} holds {stored}. Export it as text or plain numbers.")
    text = cells.cast(pl.String)
    if stored.is_numeric():
        keeps_its_form = stored.is_integer() or wanted.is_numeric()
        return text if keeps_its_form else text.str.replace(r"\.0+$", "")
    return trimmed(text)
