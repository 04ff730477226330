"""Changes a warehouse by writing a copy and renaming it over the file.

The file is therefore always whole, and readers keep the version that they opened.
"""

import errno
import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import duckdb

from crossfill.warehouse.clock import utc_now
from crossfill.warehouse.storage.database import (
    Connection,
    checkpoint,
    connect,
    copy_database,
    flush,
    logs_of,
    quoted,
    remove_database,
)
from crossfill.warehouse.storage.journal import recover
from crossfill.warehouse.storage.locks import holding_off_writers, work_folder
from crossfill.warehouse.storage.migrate import migrate
from crossfill.warehouse.storage.soundness import checked_format, damaged, is_blank

logger = logging.getLogger("crossfill.warehouse")


@contextmanager
def rewriting(path: Path) -> Iterator[Connection]:
    """Yield a migrated draft of the warehouse, which replaces it if the block ends well.

    The caller holds the writers' lock, and `path` has no symbolic links.
    """
    with _replacing(path) as (original, draft):
        found = _start_draft(path, original, draft)
        with connect(draft, read_only=False) as db:
            migrate(db, found)
            yield db
            checkpoint(db)


def compact(path: Path) -> None:
    """Write all that the file holds to a new one, which has no unused blocks, and swap it in."""
    recover(path)
    with _replacing(path) as (_, draft), connect(draft, read_only=False) as db:
        db.execute(f"ATTACH {quoted(path)} AS original (TYPE duckdb, READ_ONLY)")
        db.execute("COPY FROM DATABASE original TO warehouse")
        checkpoint(db)


@contextmanager
def _replacing(path: Path) -> Iterator[tuple[BinaryIO | None, Path]]:
    """Yield the file, which no analyst can write to meanwhile, and the place for its draft."""
    if path.exists() and not os.access(path, os.W_OK, effective_ids=True):
        # A rename would get round the file's own permissions.
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = _draft(path)
    with ExitStack() as stack:
        original = stack.enter_context(holding_off_writers(path)) if path.exists() else None
        _clear_draft(path)
        stack.callback(_clear_draft, path)
        yield original, draft
        if original:
            _copy_permissions(path, draft)
        flush(draft)
        _swap(path, draft)


def try_clearing_draft(path: Path) -> bool:
    """Delete what a kill left of a swap, unless it has an analyst's logs to give back."""
    if _draft(path).exists() and logs_of(_carried(_draft(path))):
        return False
    _clear_draft(path)
    return True


def _start_draft(path: Path, original: BinaryIO | None, draft: Path) -> int:
    """Copy the warehouse, with what a killed analyst left in its logs, and return its format."""
    if original is None or is_blank(path):
        _set_aside(logs_of(path), path)
        return 0
    try:
        with connect(path, read_only=True) as db:
            found = checked_format(db, path)
    except duckdb.Error:
        # If the file opens without its logs, then they were another file's.
        copy_database(original, {}, draft)
        try:
            with connect(draft, read_only=True) as db:
                found = checked_format(db, path)
        except duckdb.Error as error:
            raise damaged(path, error) from error
        _set_aside(logs_of(path), path)
    if found:
        copy_database(original, logs_of(path), draft)
    else:
        remove_database(draft)
    return found


def _swap(path: Path, draft: Path) -> None:
    """The draft holds what the logs held, and would not open beside them: move those first."""
    for suffix, log in logs_of(path).items():
        log.replace(f"{_carried(draft)}{suffix}")
    draft.replace(path)
    flush(path.parent)


def _clear_draft(path: Path) -> None:
    """Delete the draft. If it never replaced the file, give the file its logs back."""
    draft = _draft(path)
    carried = logs_of(_carried(draft))
    if not draft.exists():
        remove_database(_carried(draft))
    elif carried and path.exists() and _untouched_since(path, draft):
        for suffix, log in carried.items():
            log.replace(f"{path}{suffix}")
    else:
        _set_aside(carried, path)
    remove_database(draft)


def _untouched_since(path: Path, draft: Path) -> bool:
    files = (path, *logs_of(path).values())
    return all(file.stat().st_mtime_ns <= draft.stat().st_mtime_ns for file in files)


def _draft(path: Path) -> Path:
    return work_folder(path) / "draft.duckdb"


def _carried(draft: Path) -> Path:
    return draft.with_name("carried")


def _set_aside(logs: dict[str, Path], path: Path) -> None:
    for suffix, log in logs.items():
        kept = log.replace(work_folder(path) / f"stale-{utc_now():%Y%m%dT%H%M%S%f}{suffix}")
        logger.warning(
            "%s%s does not belong to the file beside it, and was moved to %s. No plan was in it.",
            *(path, suffix, kept),
        )


def _copy_permissions(path: Path, draft: Path) -> None:
    """Keep the mode and access lists, and the group and owner as far as this user may."""
    status = path.stat()
    with suppress(PermissionError):
        os.chown(draft, -1, status.st_gid)
        os.chown(draft, status.st_uid, -1)
    shutil.copystat(path, draft)
    os.utime(draft)
