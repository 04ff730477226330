"""Files behind a URL that fsspec opens. No name or message that leaves here holds a secret."""

import datetime
import errno
import hashlib
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import fsspec

from crossfill.errors import InputError
from crossfill.intake.files import containers, limits
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.finding.stamps import RefusedError, Stamp
from crossfill.intake.raw import RawFile
from crossfill.redaction import redact, redact_url
from crossfill.schemas.settings.files import FileFormat

CHANGED = ("LastModified", "last_modified", "updated", "mtime", "created")
VERSION = ("ETag", "etag", "md5Hash", "generation", "Last-Modified", "Content-MD5", *CHANGED)
"""What the stores call the time of a file's last change, and its version."""
BUSY = (errno.EBUSY, errno.EIO, errno.EHOSTUNREACH, errno.ENETUNREACH)
UNREACHABLE = re.compile("Connect|Timeout|Disconnected|Payload|Streaming")
"""In the name of an error's type: each store's library has its own."""


@dataclass(frozen=True)
class RemoteFile:
    """A file as its store listed it."""

    name: str
    location: str = field(repr=False)
    url: str = field(repr=False)
    store: Any = field(repr=False)
    details: dict[str, Any] = field(repr=False)

    def stamp(self) -> Stamp:
        changed = next((self.details[key] for key in CHANGED if key in self.details), None)
        if isinstance(changed, datetime.datetime):
            changed = changed.timestamp()
        size = self.details.get("size")
        return Stamp(
            1 if size is None else size,
            changed if isinstance(changed, int | float) else math.inf,
            " ".join(str(self.details[key]) for key in VERSION if key in self.details),
        )

    def digest(self) -> str:
        return hashlib.sha256(self._fetch()).hexdigest()

    def read(self, wanted: WantedColumns, form: FileFormat) -> tuple[list[RawFile], str]:
        data = self._fetch()
        files = containers.read_bytes(data, self.name, wanted, form)
        return files, hashlib.sha256(data).hexdigest()

    def _fetch(self) -> bytes:
        limits.check_size(self.details.get("size") or 0)
        with _reaching(self.url, "it"):
            if self.details.get("size") is not None:
                return self.store.cat_file(self.location)
            chunks, size = [], 0
            with self.store.open(self.location, block_size=0) as stream:
                while chunk := stream.read(1 << 22):
                    limits.check_size(size := size + len(chunk))
                    chunks.append(chunk)
            return b"".join(chunks)


def remote_files(url: str) -> list[RemoteFile]:
    """The files that a URL, which may be a glob, names now."""
    with _reaching(url, redact_url(url)):
        store, path = fsspec.core.url_to_fs(url, use_listings_cache=False)
        is_web = path.startswith(("http://", "https://"))
        if is_glob := bool("*" in path if is_web else re.search(r"[*?\[]", path)):
            found = store.glob(path, detail=True)
        else:
            found = _details_of(store, path)
    return [
        RemoteFile(
            redact_url(store.unstrip_protocol(name) if is_glob else url), name, url, store, details
        )
        for name, details in sorted(found.items())
        if details["type"] != "directory"
    ]


def _details_of(store: Any, path: str) -> dict[str, dict[str, Any]]:
    try:
        details = store.info(path)
    except FileNotFoundError as error:
        # Over HTTP, fsspec calls a refusal or a dead server a missing file.
        if (cause := error.__cause__) and (_is_refusal(cause) or _is_outage(cause)):
            raise cause from None
        return {}
    if details["type"] == "directory" and path.rstrip("/").lower().endswith(".parquet"):
        parts = store.find(path, detail=True)
        return {name: part for name, part in parts.items() if name.lower().endswith(".parquet")}
    return {path: details}


def _is_refusal(error: BaseException) -> bool:
    is_denied = isinstance(error, PermissionError) or getattr(error, "status", 0) in (401, 403)
    return is_denied or bool(re.search("Credential|Authenticat", type(error).__name__))


def _is_outage(error: BaseException) -> bool:
    status = getattr(error, "status", None) or 0
    is_busy = status == 429 or status >= 500 or getattr(error, "errno", None) in BUSY
    return is_busy or bool(UNREACHABLE.search(type(error).__name__))


@contextmanager
def _reaching(url: str, subject: str) -> Iterator[None]:
    """Turn whatever a store's library raises into an InputError with a remedy."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        detail = redact(str(error) or type(error).__name__, url).splitlines()[0].rstrip(".")
        if isinstance(error, ImportError):
            is_s3 = url.lower().startswith("s3")
            remedy = "Install it with `pip install 'crossfill[s3]'`." if is_s3 else "Install it."
            reason = f"a library is missing ({detail}). {remedy}"
        elif _is_refusal(error):
            reason = (
                f"access was refused ({detail}). Check the key that the run's environment gives, "
                "and that it may both list and read there."
            )
        elif _is_outage(error):
            # In the system's words, by which a run knows that trying again may help.
            reason = f"{os.strerror(errno.ENOTCONN)} ({detail}). Check the address and the server."
        else:
            reason = f"{detail}. Check the path in crossfill.toml."
        failure = InputError if _is_outage(error) else RefusedError
        raise failure(f"{subject} cannot be read: {reason}") from None
