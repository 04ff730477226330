"""Where alerts go: a webhook, and any number of Apprise's services."""

import os
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from crossfill.alerts.destination import Destination
from crossfill.alerts.webhook import webhook

WEBHOOK_VARIABLE = "CROSSFILL_WEBHOOK_URL"
SERVICES_VARIABLE = "CROSSFILL_ALERT_URLS"
BLOCKS = {WEBHOOK_VARIABLE: "crossfill-webhook", SERVICES_VARIABLE: "crossfill-alerts"}
"""The Prefect Secret block that stands in for each variable."""
BETWEEN_URLS = re.compile(r"[\s,]+(?=[a-z0-9]+://)", re.IGNORECASE)


def find_destinations(
    read_block: Callable[[str], str | None] = lambda name: None,
) -> list[Destination]:
    """Those that the environment names, or else the blocks."""
    hook, urls = (
        (os.environ.get(variable) or read_block(block) or "").strip()
        for variable, block in BLOCKS.items()
    )
    found = [webhook(hook)] if hook else []
    if urls:
        from crossfill.alerts.services import service  # Apprise takes a moment to load.

        found += map(service, BETWEEN_URLS.split(urls))
    return _numbered(found)


def _numbered(destinations: list[Destination]) -> list[Destination]:
    """Slack, Slack 2, and so on."""
    seen, numbered = Counter[str](), []
    for destination in destinations:
        seen[name := destination.name] += 1
        numbered.append(
            replace(destination, name=f"{name} {seen[name]}") if seen[name] > 1 else destination
        )
    return numbered
