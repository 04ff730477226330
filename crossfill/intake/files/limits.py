"""The most that one file may hold. Each limit is checked before the file is loaded."""

from typing import IO

import numpy as np

from crossfill.errors import InputError

FILE_BYTES = 2 * 10**9
UNPACKED_BYTES = 2 * 10**9
ROWS = 50_000_000
LINE_BYTES = 1_000_000
SHEET_CELLS = 50_000_000
SHEET_COLUMNS = 16_384
PARTS = 10_000

REMEDY = "Check that it is the right file, or split it into several."
ENTITIES = "it declares XML entities, which can grow without limit. Save it again as xlsx or CSV."


def check_size(size: int) -> None:
    """Refuse a file that is too large as it lies on disk."""
    if size > FILE_BYTES:
        raise InputError(f"it is {size:,} bytes long, past the limit of {FILE_BYTES:,}. {REMEDY}")


def check_unpacked_size(size: int) -> None:
    """Refuse a packed file that grows too large."""
    if size > UNPACKED_BYTES:
        raise InputError(f"it unpacks to more than the limit of {UNPACKED_BYTES:,} bytes. {REMEDY}")


def check_rows(rows: int) -> None:
    """Refuse a file with too many rows."""
    if rows > ROWS:
        raise InputError(f"it has more than the limit of {ROWS:,} rows. {REMEDY}")


def check_parts(parts: int) -> None:
    """Refuse a zip or a folder of too many files."""
    if parts > PARTS:
        raise InputError(f"it holds more than the limit of {PARTS:,} files. {REMEDY}")


def check_sheet(rows: int, columns: int, earlier_cells: int = 0) -> None:
    """Refuse a sheet whose filled cells lie too far apart: all between them take memory."""
    if rows * columns + earlier_cells > SHEET_CELLS or columns > SHEET_COLUMNS:
        raise InputError(
            f"a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{SHEET_CELLS:,} cells or {SHEET_COLUMNS:,} columns. Delete any stray cell far from "
            "the table, or export as CSV."
        )


def check_stream(stream: IO[bytes], *, is_text: bool) -> None:
    """Run through a file without keeping it, and stop at the first limit that it passes."""
    size = line_feeds = returns = unbroken = 0
    # No line that lies within one chunk can be too long.
    while chunk := stream.read(LINE_BYTES):
        size += len(chunk)
        check_unpacked_size(size)
        if not is_text:
            continue
        breaks = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
        if unbroken + min(breaks, default=len(chunk)) > LINE_BYTES:
            raise InputError(
                f"line {max(line_feeds, returns) + 1} is longer than the limit of {LINE_BYTES:,} "
                "bytes. Check that the file is a table, with one row on each line."
            )
        last_break = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        unbroken = len(chunk) - last_break - 1 + (0 if breaks else unbroken)
        line_feeds += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        if not line_feeds:
            returns += chunk.count(b"\r")
        check_rows(max(line_feeds, returns) - 1)
