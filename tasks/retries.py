"""Tells the faults that may pass from those that a retry would only repeat."""

import errno
import os

from crossfill.errors import CrossfillError, InputError
from crossfill.warehouse import WarehouseError

PASSING = (
    *(errno.EIO, errno.ESTALE, errno.EAGAIN, errno.EBUSY, errno.ETIMEDOUT),
    *(errno.EHOSTDOWN, errno.ENOTCONN, errno.EMFILE, errno.ENFILE, errno.ENOMEM),
)


class ChangedWhileReadError(CrossfillError):
    """A file was written to while it was being read."""


def is_passing(error: object) -> bool:
    """Whether trying again may help: a held warehouse, a full disk or a share that dropped out."""
    if isinstance(error, InputError):
        # The reader joins all its faults in one message, with the system's words for each.
        return any(f"cannot be read: {os.strerror(code)}" in str(error) for code in PASSING)
    if isinstance(error, OSError):
        return error.errno in PASSING
    return isinstance(error, WarehouseError | ChangedWhileReadError)
