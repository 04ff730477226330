"""Reads a Parquet file or a folder of them, whatever types the writer chose."""

import io
from collections.abc import Mapping
from urllib.parse import unquote

import polars as pl
import pyarrow
import pyarrow.parquet

from crossfill.errors import InputError
from crossfill.intake.cells.spelling import trimmed
from crossfill.intake.files import limits
from crossfill.intake.files.headers import Header, WantedColumns
from crossfill.intake.files.layout.row_words import label_among
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import column_types

HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


def read_parquet(
    name: str, parts: Mapping[str, bytes], wanted: WantedColumns
) -> tuple[RawFile, Header]:
    """Read the `parts` by their paths. A row's line is its number, counted from 1 through all."""
    frames, rows, size = [], 0, 0
    header = None
    for path, data in parts.items():
        subject = f"its part {path}" if path else "it"
        try:
            metadata = pyarrow.parquet.read_metadata(io.BytesIO(data))
            limits.check_rows(rows := rows + metadata.num_rows)
            groups = map(metadata.row_group, range(metadata.num_row_groups))
            limits.check_unpacked_size(size := size + sum(each.total_byte_size for each in groups))
            source = _with_partitions(pl.scan_parquet(data), path)
            own = wanted.match(source.collect_schema().names(), line=0)
            header = header or own
            if differing := set(own.cells) ^ set(header.cells):
                raise InputError(
                    f"{subject} and the first differ in the column {min(differing)!r}. Export "
                    "it again into an empty folder."
                )
            frames.append(_cells(source, own, wanted.table).collect())
        except (pyarrow.ArrowException, pl.exceptions.PolarsError, OSError) as error:
            raise InputError(
                f"{subject} is not a whole Parquet file ({str(error).splitlines()[0]}). Export it "
                "again."
            ) from None
    assert header is not None
    cells = pl.concat(frames, how="diagonal").with_columns(
        line=pl.int_range(1, pl.len() + 1), flaw=pl.lit(None, pl.String)
    )
    form = "Parquet" if len(parts) == 1 else f"Parquet in {len(parts):,} parts"
    return header.file_of(name, wanted.table, form, 0, cells), header


def _with_partitions(source: pl.LazyFrame, path: str) -> pl.LazyFrame:
    """Add the columns that folders like `dc=North/` stand for."""
    pairs = (unquote(folder).split("=", 1) for folder in path.split("/")[:-1] if "=" in folder)
    return source.with_columns(
        pl.lit(None if value == HIVE_NULL else value, pl.String).alias(column)
        for column, value in pairs
        if column not in source.collect_schema()
    )


def _cells(source: pl.LazyFrame, header: Header, table: str) -> pl.LazyFrame:
    stored, types, columns = source.collect_schema().dtypes(), column_types(table), {}
    for column, place in header.read.items():
        dtype = stored[place]
        if (dtype.is_nested() and dtype != pl.List(pl.String)) or dtype == pl.Duration:
            if column in types:
                raise InputError(
                    f"column {header.cells[place]!r} holds {dtype}. Export it as text or plain "
                    "numbers."
                )
            columns[column] = pl.lit(None, pl.String)
            continue
        is_figure = column in types and types[column].is_numeric()
        columns[column] = _as_text(pl.nth(place), dtype, is_figure)
        if dtype.is_numeric():
            columns[native(column)] = pl.lit(True)
    first = (
        pl.col(min(header.read, key=header.read.__getitem__))
        if columns
        else pl.lit(None, pl.String)
    )
    cells = source.select(**columns).with_columns(first=first, indented=first.is_null())
    if table != "inventory":
        return cells
    texts = source.select(pl.col(pl.String), nothing=pl.lit(None, pl.String))
    texts = texts.rename({name: str(at) for at, name in enumerate(texts.collect_schema())})
    labels = texts.select(label=label_among(texts.collect_schema().names()))
    return pl.concat([cells, labels], how="horizontal") if pl.String in stored else cells


def _as_text(cells: pl.Expr, stored: pl.DataType, is_figure: bool) -> pl.Expr:
    if stored == pl.List(pl.String):
        return trimmed(cells.list.join(" "))
    text = cells.cast(pl.String)
    if stored.is_numeric():
        return text if stored.is_integer() or is_figure else text.str.replace(r"\.0+$", "")
    return trimmed(text)
