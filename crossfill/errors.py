"""The failures that Crossfill reports as a message instead of a traceback."""

from crossfill.redaction import redact


class CrossfillError(Exception):
    """A failure whose message says what went wrong and how to mend it."""

    exit_status = 1


class InputError(CrossfillError):
    """The site's files, its settings or the command's arguments are wrong. A retry cannot help."""

    exit_status = 2


class VerificationError(CrossfillError):
    """A plan breaks a rule or misstates a figure: a defect in Crossfill, not in the data."""


def describe(error: BaseException) -> str:
    """A failure in words. One that Crossfill did not foresee keeps the name of its type."""
    kind = "" if isinstance(error, CrossfillError) else f"{type(error).__name__}: "
    return redact(f"{kind}{error}")
