"""Unpacks gzip and zip files and lists a folder's parts, within the limits."""

import copy
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, cast

from crossfill.errors import InputError
from crossfill.intake.files import limits

GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
CHUNK = 1 << 20
DAMAGE = (zipfile.BadZipFile, EOFError, zlib.error, NotImplementedError, UnicodeError)


def gunzip(data: bytes) -> bytes:
    """What a gzip file holds."""
    try:
        limits.check_stream(cast(IO[bytes], gzip.GzipFile(fileobj=io.BytesIO(data))), is_text=False)
        return gzip.decompress(data)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"it is not a whole gzip file ({error}). Export it again.") from None


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip file or a workbook, once all its members are known to be whole and within limits."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            limits.check_parts(len(members))
            limits.check_unpacked_size(sum(member.file_size for member in members))
            for member in members:
                _check_member(archive, member)
            yield archive
    except DAMAGE as error:
        raise InputError(
            f"it is not a workbook or a zip file that can be read ({error}). Export it again."
        ) from None


def member_names(data: bytes) -> list[str]:
    """What a zip file or a workbook holds. Anything else, or a damaged one, holds nothing."""
    if data.startswith(ZIP):
        with suppress(*DAMAGE), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return archive.namelist()
    return []


def unpacked_size(data: bytes) -> int:
    """The size of a file, or of what it says that it holds if it is a workbook."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())
    return len(data)


def is_part(path: str) -> bool:
    """Whether a file in a zip or a folder is data, unlike `_SUCCESS` or `__MACOSX/...`."""
    steps = PurePosixPath(path).parts
    return not path.endswith("/") and not any(step.startswith(("_", ".", "~$")) for step in steps)


def folder_parts(folder: Path) -> dict[str, Path]:
    """The files that make up a table which is a folder, by their paths within it."""
    for name, what in (
        ("_delta_log", "a Delta table, whose files hold old rows too"),
        ("_temporary", "still being written"),
    ):
        if (folder / name).exists():
            raise InputError(
                f"it is {what}: it has a {name}. Export it again into an empty folder."
            )
    paths = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    parts = {name: path for name, path in paths.items() if is_part(name) and not path.is_dir()}
    if not parts:
        raise InputError("it is a folder with no data in it. Export it again.")
    limits.check_parts(len(parts))
    return parts


def _check_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    if member.flag_bits & 1:
        raise InputError(f"{member.filename} in it has a password. Export it again with none.")
    # The other methods cannot be unpacked a little at a time.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(
            f"{member.filename} in it is packed by an unusual method. Zip it again with Deflate."
        )
    # The workbook reader would go on past the size that a member declares.
    generous = copy.copy(member)
    generous.file_size += 1
    with archive.open(generous) as stream:
        size = sum(map(len, iter(lambda: stream.read(CHUNK), b"")))
    if size != member.file_size:
        raise zipfile.BadZipFile(f"{member.filename} is not of the size that it declares")
