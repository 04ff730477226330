"""Keeps the secrets of URLs out of every log record of a process that runs flows.

Prefect logs a link to each run, with any password of PREFECT_API_URL, before the flow's first line.
"""

import logging
import traceback
from contextlib import suppress
from typing import Any

from crossfill.redaction import redact


def redact_logs() -> None:
    """From now on. A record with no secret in it is left as it is."""
    make_record = logging.getLogRecordFactory()

    def make_redacted(*arguments: Any, **keywords: Any) -> logging.LogRecord:
        record = make_record(*arguments, **keywords)
        with suppress(Exception):  # A malformed record is for its handler to report.
            _redact(record)
        return record

    logging.setLogRecordFactory(make_redacted)


def _redact(record: logging.LogRecord) -> None:
    if (safe := redact(message := record.getMessage())) != message:
        record.msg, record.args = safe, ()
    if record.exc_info:
        trace = "".join(traceback.format_exception(*record.exc_info))
        if (safe_trace := redact(trace)) != trace:
            record.msg, record.args, record.exc_info = f"{safe}\n{safe_trace}", (), None
