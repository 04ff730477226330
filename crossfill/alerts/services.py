"""Sends an alert through Apprise, in the form that a chat service or a mail server takes."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import requests
from apprise import Apprise, AppriseAsset, NotifyBase, NotifyFormat, NotifyType, OverflowMode

from crossfill.alerts.destination import Destination, Refusal, unlogged
from crossfill.alerts.message import LONGEST_TEXT, Alert, shortened
from crossfill.alerts.plain_text import inert

KINDS = {"failed": NotifyType.FAILURE, "crashed": NotifyType.FAILURE, "test": NotifyType.INFO}
TEAMS = "Power Automate / Workflows (for MSTeams)"
TEAMS_ROOM = 7000
"""Characters, escapes included. A card may have 28 KB, of which Apprise would use one."""
LONGEST_TITLE = 150
SPARE = 20
"""Characters that Apprise holds back, to join the title to the body."""

_one_at_a_time = threading.Lock()


def service(url: str) -> Destination:
    """The service that an Apprise URL names, or that gave out this webhook address."""
    # With no images, a reader's client fetches nothing from Apprise's site.
    asset = AppriseAsset(app_id="Crossfill", app_desc="Crossfill", image_url_mask="")
    plugin = None
    with unlogged(), suppress(Exception):
        plugin = Apprise.instantiate(url, asset=asset)
    if plugin is None:
        return Destination("an unknown service", lambda _: Refusal("Apprise cannot read its URL"))
    name = str(plugin.service_name)
    if name == TEAMS:
        name, plugin.body_maxlen = "Teams", TEAMS_ROOM
    return Destination(name, partial(_notify, name, plugin))


def _notify(name: str, plugin: NotifyBase, alert: Alert) -> Refusal | None:
    title = shortened(inert(" ".join(alert.title.split())), LONGEST_TITLE)
    body = _body(alert, min(plugin.body_maxlen, LONGEST_TEXT) - len(title) - SPARE)
    if name == "Teams":
        body = body.replace("\n", "\n\n")  # A card joins lines that no empty one parts.
    outer_error, errors = sys.exception(), []
    # Apprise tells of an exception only by logging while it handles it.
    with unlogged(lambda: errors.append(sys.exception())), _http_answers() as answers:
        try:
            if plugin.notify(
                body=body,
                title=title,
                notify_type=KINDS.get(alert.status, NotifyType.WARNING),
                # Google Chat has no escapes, and would show the backslashes that Apprise adds.
                body_format=None if name == "Google Chat" else NotifyFormat.TEXT,
                overflow=OverflowMode.TRUNCATE,
            ):
                return None
        except Exception as error:
            errors.append(error)
    if answers and not 200 <= (last := answers[-1]).status_code < 300:
        return Refusal.of_answer(last.status_code, last.headers.get("Retry-After"))
    causes = [f" ({type(error).__name__})" for error in errors if error not in (None, outer_error)]
    return Refusal(f"it did not take the message{''.join(causes[:1])}", may_pass=True)


def _body(alert: Alert, room: int) -> str:
    """The problems, and the link to the run where that leaves them most of the room."""
    link = f"\n{alert.flow_run_url}" if alert.flow_run_url else ""
    link = link if 2 * len(link) < room else ""
    return shortened(inert("\n".join(alert.problems)) or alert.status, room - len(link)) + link


@contextmanager
def _http_answers() -> Iterator[list[requests.Response]]:
    """Collect this thread's answers, since Apprise passes on neither status nor Retry-After.

    A 429 reaches Apprise as an error, or its Discord plugin would sleep for as long as is asked.
    """
    answers: list[requests.Response] = []
    this_thread = threading.get_ident()

    def noting(session: requests.Session, request: Any, **options: Any) -> requests.Response:
        answer = send(session, request, **options)
        if threading.get_ident() == this_thread:
            answers.append(answer)
            if answer.status_code == requests.codes.too_many_requests:
                answer.raise_for_status()
        return answer

    with _one_at_a_time:
        send, requests.Session.send = requests.Session.send, noting  # type: ignore[method-assign,assignment]
        try:
            yield answers
        finally:
            requests.Session.send = send  # type: ignore[method-assign]
