"""Sees an alert through to every destination: at once if it can, and otherwise with a later run."""

import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from crossfill.alerts import undelivered
from crossfill.alerts.destination import Destination, Refusal
from crossfill.alerts.message import Alert
from crossfill.alerts.undelivered import MOST_KEPT, Kept
from crossfill.places import Places

logger = logging.getLogger(__name__)

PAUSES_SECONDS = (1.0, 3.0)
"""Between tries, unless the service asks for longer."""
LONGEST_WAIT_SECONDS = 60.0
"""A service that asks for more gets the alert from the next run."""


def deliver(alert: Alert, destinations: Sequence[Destination]) -> dict[str, Refusal]:
    """Try each destination up to three times. Return the last refusal of those that missed it."""
    alert, refusals = alert.redacted(), dict[str, Refusal]()
    pauses = iter(PAUSES_SECONDS)
    due = dict.fromkeys(destinations, 0.0)
    while due:
        pause = next(pauses, None)
        # In rounds, and the soonest first, so that one slow service does not hold up the others.
        for destination in sorted(due, key=due.__getitem__):
            time.sleep(max(0.0, due.pop(destination) - time.monotonic()))
            refusals.pop(destination.name, None)
            if refusal := destination.try_once(alert):
                refusals[destination.name] = refusal
                is_soon = refusal.wait_seconds <= LONGEST_WAIT_SECONDS
                if pause is not None and refusal.may_pass and is_soon:
                    due[destination] = time.monotonic() + max(pause, refusal.wait_seconds)
    return refusals


def send(alert: Alert, destinations: Sequence[Destination], places: Places) -> None:
    """Deliver an alert, or keep it. A failure is only logged."""
    if not destinations:
        return
    kept = Kept(alert.redacted())
    _keep(places, kept)  # First, so that it outlives a kill between the tries.
    refusals = deliver(alert, destinations)
    is_kept = _settle(places, kept, destinations, refusals)
    for name, refusal in refusals.items():
        logger.warning(
            "The alert of this %s run did not reach %s: %s. %s",
            *(alert.status, name, refusal.reason),
            "The next run sends it again." if is_kept else "It could not be kept, either.",
        )
    for old in undelivered.kept_alerts(places.warehouse)[:-MOST_KEPT]:
        undelivered.forget(places.warehouse, old)


def send_kept(destinations: Sequence[Destination], places: Places) -> None:
    """Send what earlier runs could not. A destination is tried only until it refuses one."""
    if not destinations:
        return
    down: dict[str, Refusal] = {}
    for kept in undelivered.kept_alerts(places.warehouse):
        late = replace(kept.alert, problems=(f"Delayed since {kept.when}.", *kept.alert.problems))
        missing = [each for each in destinations if each.name not in kept.reached]
        for destination in missing:
            if (name := destination.name) in down:
                continue
            if refusal := destination.try_once(late):
                down[name] = refusal
                logger.warning("An earlier alert still cannot reach %s: %s.", name, refusal.reason)
            else:
                logger.info("Sent the alert of %s to %s.", kept.when, name)
        refusals = {each.name: down[each.name] for each in missing if each.name in down}
        _settle(places, kept, missing, refusals)


def _settle(
    places: Places, kept: Kept, tried: Sequence[Destination], refusals: dict[str, Refusal]
) -> bool:
    """Note how the tries ended. Return whether the alert is kept for more."""
    if not refusals:
        undelivered.forget(places.warehouse, kept)
        return False
    reached = (*kept.reached, *(each.name for each in tried if each.name not in refusals))
    reasons = {name: refusal.reason for name, refusal in refusals.items()}
    return _keep(places, replace(kept, reached=reached, refusals=reasons))


def _keep(places: Places, kept: Kept) -> bool:
    """Nothing is left behind for a mistyped site."""
    with suppress(OSError):
        if places.warehouse.exists() or (places.site / "crossfill.toml").exists():
            undelivered.keep(places.warehouse, kept)
            return True
    return False
