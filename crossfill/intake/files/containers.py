"""Opens a file by what it holds, whatever its name says."""

import gzip
import hashlib
import zlib
from dataclasses import replace
from pathlib import Path
from typing import IO, cast

from crossfill.errors import InputError
from crossfill.intake.files import limits
from crossfill.intake.files.delimited import read_delimited
from crossfill.intake.files.encodings import to_utf8
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.raw import RawFile
from crossfill.schemas.settings import Settings

GZIP = b"\x1f\x8b"
PARQUET = b"PAR1"
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MARKUP = (b"<html", b"<!doctype", b"<?xml", b"<table", b"mime-version")


def read_file(path: Path, name: str, table: str, settings: Settings) -> tuple[RawFile, str]:
    """A file's cells, and the SHA-256 of the very bytes that they came from."""
    data, digest = _load(path)
    wanted = WantedColumns(table, getattr(settings.columns, table))
    file_format = settings.files.format_of(table)
    # Each of these two readers brings a library that is slow to import.
    if data.startswith(PARQUET):
        from crossfill.intake.files.parquet import read_parquet

        return read_parquet(name, data, wanted), digest
    if data.startswith(WORKBOOKS):
        from crossfill.intake.files.excel import read_workbook

        return read_workbook(name, data, wanted, file_format.sheet), digest

    text = to_utf8(data, file_format.encoding)
    del data
    if not text.data or text.data.isspace():
        raise InputError("it is empty. Export it again, with a header even if it has no rows.")
    if text.data[:200].lstrip().lower().startswith(MARKUP):
        raise InputError("it is a web page or XML, not a table. Save it as xlsx or CSV.")
    if (zero := text.data.find(b"\0")) >= 0:
        line = text.data.count(b"\n", 0, zero) + 1
        raise InputError(
            f"line {line} holds a zero byte: it is damaged or not text. Export it again."
        )
    try:
        file = read_delimited(name, text, wanted)
    except InputError as error:
        raise InputError(f"{error}\nAlso, {text.doubt}" if text.doubt else str(error)) from None
    return replace(file, warnings=(*file.warnings, text.doubt)) if text.doubt else file, digest


def _load(path: Path) -> tuple[bytes, str]:
    try:
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            packed = file.read(2) == GZIP
            file.seek(0)
            stream = cast(IO[bytes], gzip.GzipFile(fileobj=file)) if packed else file
            is_text = not stream.read(4).startswith((PARQUET, *WORKBOOKS))
            stream.seek(0)
            if packed or is_text:
                limits.check_stream(stream, is_text=is_text)
            file.seek(0)
            data = file.read()
        return gzip.decompress(data) if packed else data, hashlib.sha256(data).hexdigest()
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"it is not a whole gzip file ({error}). Export it again.") from None
    except OSError as error:
        raise InputError(
            f"it cannot be read ({error.strerror}). Check that it is there and its permissions."
        ) from None
