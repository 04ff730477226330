"""Posts an alert as Crossfill's own JSON, which programs can read and Slack can show."""

import json

import httpx

from crossfill.alerts.destination import TIMEOUT_SECONDS, Destination, Refusal, unlogged
from crossfill.alerts.message import Alert

JSON = {"Content-Type": "application/json"}
PASSING = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError, httpx.ProxyError)


def webhook(url: str) -> Destination:
    """The webhook at this URL."""

    def post(alert: Alert) -> Refusal | None:
        body = json.dumps(alert.payload())
        try:
            with unlogged():
                answer = httpx.post(url, content=body, headers=JSON, timeout=TIMEOUT_SECONDS)
        except PASSING as error:
            return Refusal(f"it did not answer ({type(error).__name__})", may_pass=True)
        except Exception as error:
            return Refusal(f"its URL cannot be used ({type(error).__name__})")
        if answer.is_success:
            return None
        return Refusal.of_answer(answer.status_code, answer.headers.get("Retry-After"))

    return Destination("the webhook", post)
