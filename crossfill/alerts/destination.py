"""What the webhook and Apprise's services have in common.

Their URLs are secrets: no message, log record or exception in this package holds one.
"""

import datetime
import email.utils
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from crossfill.alerts.message import Alert

TIMEOUT_SECONDS = 10.0
CHATTY_LOGGERS = (
    *("httpx", "httpcore.connection", "httpcore.http11", "httpcore.proxy"),
    *("apprise", "urllib3.connection", "urllib3.connectionpool"),
)


@dataclass(frozen=True)
class Refusal:
    """Why one try did not deliver an alert."""

    reason: str
    may_pass: bool = False
    wait_seconds: float = 0.0
    """How long the service asked to be left alone."""

    @classmethod
    def of_answer(cls, status: int, retry_after: str | None) -> "Refusal":
        """An HTTP status that is not a success, and the Retry-After that came with it."""
        may_pass = status >= 500 or status in (408, 429)
        return cls(f"it answered HTTP {status}", may_pass, _seconds(retry_after or ""))


@dataclass(frozen=True)
class Destination:
    """Somewhere that alerts go."""

    name: str
    """Such as `Slack`. It stays the same when a wrong URL is mended."""
    try_once: Callable[[Alert], Refusal | None]


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    with suppress(ValueError):
        return max(0.0, float(retry_after))
    with suppress(ValueError):
        when = email.utils.parsedate_to_datetime(retry_after)
        when = when.replace(tzinfo=when.tzinfo or datetime.UTC)
        return max(0.0, (when - datetime.datetime.now(datetime.UTC)).total_seconds())
    return 0.0


@contextmanager
def unlogged(on_record: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Drop what the libraries log in this thread, since they log each request's URL."""
    this_thread = threading.get_ident()

    def is_from_elsewhere(record: logging.LogRecord) -> bool:
        if record.thread == this_thread:
            on_record()
        return record.thread != this_thread

    for name in CHATTY_LOGGERS:
        logging.getLogger(name).addFilter(is_from_elsewhere)
    try:
        yield
    finally:
        for name in CHATTY_LOGGERS:
            logging.getLogger(name).removeFilter(is_from_elsewhere)
