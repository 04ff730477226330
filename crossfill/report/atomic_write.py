"""Writes a file whole or not at all."""

import os
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crossfill.errors import CrossfillError, InputError

DUCKDB_MAGIC = b"DUCK"


def check_extension(out: Path, extensions: Collection[str]) -> str:
    """The file's extension in lower case, if it is one of those given."""
    if (extension := out.suffix.lower()) not in extensions:
        *others, last = extensions
        choices = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"Cannot write {out}: its name must end in {choices}.")
    return extension


def check_destination(out: Path) -> None:
    """Refuse a path that is no place for an output file, or that holds a warehouse."""
    try:
        if not out.exists():
            blocker = next(folder for folder in out.absolute().parents if folder.exists())
            if not blocker.is_dir():
                raise InputError(f"Cannot write {out}: {blocker} is a file, not a folder.")
            return
        if not out.is_file():
            kind = "a folder" if out.is_dir() else "not a regular file"
            raise InputError(f"Cannot write {out}: it is {kind}. Name a file.")
        with out.open("rb") as existing:
            is_database = existing.read(12)[8:] == DUCKDB_MAGIC
    except OSError as error:
        raise InputError(f"Cannot write {out}: {error.strerror}. Name another file.") from error
    if is_database:
        raise InputError(f"{out} is a warehouse, and is never overwritten. Name another file.")


def write_whole(out: Path, content: bytes) -> None:
    """Put `content` at `out` in one step, so that a reader sees the old file or the new one."""
    check_destination(out)
    target = out.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with _draft_beside(target) as draft:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise CrossfillError(
            f"Cannot write {out}: {error.strerror}. A file that was there is unchanged."
        ) from error


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """A hidden name with its own extension, which an ERP that polls the folder passes over."""
    draft = target.with_name(f".crossfill-{uuid.uuid4().hex[:12]}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
