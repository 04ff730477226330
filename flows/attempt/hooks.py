"""What happens when a flow run fails or dies. After a crash, that is in another process."""

import logging
from contextlib import suppress
from typing import Any

from prefect import State
from prefect.client.schemas.objects import FlowRun

from crossfill.alerts.message import Alert
from crossfill.errors import CrossfillError, describe
from crossfill.flows.attempt.request import read_request
from crossfill.flows.attempt.watching import current_watcher
from crossfill.places import Places
from crossfill.tasks import alerting
from crossfill.tasks.prefect_internals import cause_of
from crossfill.warehouse import catch_up

logger = logging.getLogger(__name__)


def alert_on_end(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """Post a failed or crashed run. Whoever pressed Ctrl-C needs no message."""
    cause = cause_of(state)
    if isinstance(cause, KeyboardInterrupt):
        return
    current_watcher().is_failure_posted = True
    parameters = flow_run.parameters
    site, date = parameters.get("site", "."), None
    if flow.name == "nightly":
        with suppress(TypeError, ValueError):
            date = read_request(flow_run, site, parameters.get("date")).date
    places = Places.of(site, parameters.get("warehouse"))
    problem = describe(cause) if isinstance(cause, Exception) else state.message or ""
    alert = Alert("crashed" if state.is_crashed() else "failed", places.site_name, date, (problem,))
    alerting.send(alert, places, flow_run.id)


def mark_dead_run(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """Record a killed run in the warehouse now, and publish its plan if it got that far."""
    places = Places.of(flow_run.parameters["site"], flow_run.parameters.get("warehouse"))
    try:
        catch_up(places.warehouse)
    except CrossfillError as error:
        logger.warning("The next run will record this one. %s", error)
