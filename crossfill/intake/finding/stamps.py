"""What a look at a file gives: its stamp, or a refusal."""

from typing import NamedTuple

from crossfill.errors import InputError


class RefusedError(InputError):
    """A store turned the request down, so waiting cannot help."""


class Stamp(NamedTuple):
    """What changes when a file is written to."""

    size: int
    changed: float
    """In seconds since the epoch, or infinite if that is not known."""
    version: str = ""
