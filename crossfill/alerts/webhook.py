"""Posts an alert. The URL is a secret: no message, log record or exception here holds it."""

import json
import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import httpx

from crossfill.alerts.message import Alert

logger = logging.getLogger(__name__)

URL_VARIABLE = "CROSSFILL_WEBHOOK_URL"
JSON = {"Content-Type": "application/json"}
TIMEOUT_SECONDS = 10.0
PAUSES_SECONDS = (0.0, 1.0, 3.0)
"""Before each try."""


def post(url: str, alert: Alert) -> bool:
    """Deliver the alert, trying again after a passing fault. A failure is only logged."""
    body = json.dumps(alert.payload())
    for pause in PAUSES_SECONDS:
        time.sleep(pause)
        try:
            with _unlogged():
                response = httpx.post(
                    url.strip(), content=body, headers=JSON, timeout=TIMEOUT_SECONDS
                )
        except (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError) as error:
            fault = f"it did not answer ({type(error).__name__})"
            continue
        except Exception as error:
            fault = f"its URL cannot be used ({type(error).__name__})"
            break
        if response.is_success:
            return True
        fault = f"it answered HTTP {response.status_code}"
        if not response.is_server_error and response.status_code != httpx.codes.TOO_MANY_REQUESTS:
            break
    logger.warning("The webhook was not told of this %s run: %s.", alert.status, fault)
    return False


@contextmanager
def _unlogged() -> Iterator[None]:
    """httpx logs the URL of each request, and httpcore its host."""
    this_thread = threading.get_ident()

    def is_from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != this_thread

    names = ("httpx", "httpcore.connection", "httpcore.http11", "httpcore.proxy")
    for name in names:
        logging.getLogger(name).addFilter(is_from_elsewhere)
    try:
        yield
    finally:
        for name in names:
            logging.getLogger(name).removeFilter(is_from_elsewhere)
