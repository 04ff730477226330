"""Undoes the one thing that an unfinished write in place can damage.

DuckDB puts new rows in unused blocks, but adds metadata to half-used blocks by writing them over. A
block has one checksum, so a write that is cut off inside it spoils what the block already held.
Those blocks are therefore kept beside the file first, with the headers that they belong to.
"""

import fcntl
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from crossfill.warehouse.storage.database import Connection, flush, logs_of
from crossfill.warehouse.storage.locks import holding_off_writers, is_locked, work_folder

HEADERS_BYTES, CHECKSUM_BYTES = 3 * 4096, 8
SIZE, PIECE = struct.Struct("<Q"), struct.Struct("<QI")
"""A journal has the file's size, and then each piece's place, length and bytes."""
LOG_START = struct.Struct("<8xQ8x3s")
"""The length and the type of a write-ahead log's first entry."""
CHECKPOINT_ENTRY, BYTES_AROUND_AN_ENTRY = b"d\x00c", 45

Blocks = dict[int, bytes]


def is_being_written(path: Path) -> bool:
    """Whether a live Crossfill process is writing to the file in place."""
    return is_locked(_journal(path))


@contextmanager
def open_journal(path: Path) -> Iterator[BinaryIO]:
    """An empty journal, which is deleted if the block ends well."""
    with _journal(path).open("xb", buffering=0) as journal:
        fcntl.flock(journal, fcntl.LOCK_EX)
        yield journal
        _journal(path).unlink()


def keep_blocks(db: Connection, file: BinaryIO, journal: BinaryIO) -> None:
    """Fill the journal, before anything is written. `file` is a handle on `db`'s file."""
    blocks = db.execute(
        f"""SELECT {HEADERS_BYTES} + block_id * block_size, block_size
        FROM pragma_metadata_info('warehouse') AS metadata, pragma_database_size()
        WHERE database_name = 'warehouse' AND metadata.free_blocks > 0"""
    ).fetchall()
    # Two warehouses can have the same headers, but not the same checksum on their runs' ids.
    witnesses = db.execute(
        f"""SELECT DISTINCT {HEADERS_BYTES} + block_id * block_size, {CHECKSUM_BYTES}
        FROM pragma_storage_info('_crossfill.runs'), pragma_database_size()
        WHERE database_name = 'warehouse' AND column_name = 'run_id' AND block_id >= 0"""
    ).fetchall()
    pieces = (
        PIECE.pack(place, length) + os.pread(file.fileno(), length, place)
        for place, length in ((0, HEADERS_BYTES), *witnesses, *blocks)
    )
    content = zlib.compress(SIZE.pack(os.fstat(file.fileno()).st_size) + b"".join(pieces))
    while content:
        content = content[journal.write(content) :]
    os.fsync(journal.fileno())
    flush(Path(journal.name).parent)


def overwritten_blocks(path: Path) -> Blocks:
    """What an unfinished write has written over, as it was before, by its place in the file."""
    return _before_the_write(path)[0]


def _before_the_write(path: Path) -> tuple[Blocks, int | None]:
    """Those blocks, and the size that the file had."""
    try:
        content = zlib.decompress(_journal(path).read_bytes())
    except (OSError, zlib.error):
        return {}, None  # Nothing is written to the file until its journal is whole.
    changed, start = {}, SIZE.size
    with path.open("rb") as file:
        while start < len(content):
            place, length = PIECE.unpack_from(content, start)
            start += PIECE.size + length
            if os.pread(file.fileno(), length, place) != (kept := content[start - length : start]):
                changed[place] = kept
    if any(len(kept) in (HEADERS_BYTES, CHECKSUM_BYTES) for kept in changed.values()):
        return {}, None  # The write did finish, or the file is another one.
    return changed, SIZE.unpack_from(content)[0]


def put_back(blocks: Blocks, path: Path) -> None:
    """Write blocks to the file, or to a copy of it."""
    if blocks:
        with path.open("r+b") as file:
            for place, content in blocks.items():
                file.seek(place)
                file.write(content)
        flush(path)


def recover(path: Path) -> None:
    """Clear up after any write in place that did not end. The caller holds the writers' lock."""
    if not _journal(path).exists():
        return
    if path.exists():
        with holding_off_writers(path):
            blocks, size = _before_the_write(path)
            put_back(blocks, path)
            if (log := logs_of(path).get(".wal")) and _is_only_a_marker(log):
                log.unlink()
            # On a full disk, the next plan needs this room. An analyst's log may point into it.
            if size and size < path.stat().st_size and not logs_of(path):
                os.truncate(path, size)
    _journal(path).unlink()


def _is_only_a_marker(log: Path) -> bool:
    """Even with its log off, DuckDB notes there that a checkpoint has begun."""
    if (size := log.stat().st_size) < LOG_START.size:
        return True
    with log.open("rb") as file:
        length, kind = LOG_START.unpack(file.read(LOG_START.size))
    return kind == CHECKPOINT_ENTRY and size <= length + BYTES_AROUND_AN_ENTRY


def _journal(path: Path) -> Path:
    return work_folder(path) / "journal"
