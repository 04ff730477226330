"""What happens when a flow run fails or dies. After a crash, that is in another process."""

import logging
from contextlib import suppress
from typing import Any

from prefect import State
from prefect.client.schemas.objects import FlowRun
from prefect.utilities.urls import url_for

from crossfill.errors import CrossfillError
from crossfill.flows.request import read_request
from crossfill.flows.watching import current_watcher
from crossfill.operations.alerts import Alert
from crossfill.operations.faults import describe
from crossfill.operations.places import Places
from crossfill.tasks import alerts
from crossfill.warehouse import catch_up

logger = logging.getLogger(__name__)


def alert_on_end(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """Post a failed or crashed run. Whoever pressed Ctrl-C needs no message."""
    cause = getattr(state.data, "result", state.data)
    if isinstance(cause, KeyboardInterrupt):
        return
    current_watcher().is_failure_posted = True
    parameters = flow_run.parameters
    site, date = parameters.get("site", "."), None
    if flow.name == "nightly":
        with suppress(TypeError, ValueError):
            date = read_request(flow_run, site, parameters.get("date")).date
    alerts.send(
        Alert(
            "crashed" if state.is_crashed() else "failed",
            Places.of(site).site_name,
            date,
            (describe(cause) if isinstance(cause, Exception) else state.message or "",),
            flow_run_url=url_for(flow_run),
        )
    )


def mark_dead_run(flow: Any, flow_run: FlowRun, state: State[Any]) -> None:
    """Record a killed run in the warehouse now, and publish its plan if it got that far."""
    places = Places.of(flow_run.parameters["site"], flow_run.parameters.get("warehouse"))
    try:
        catch_up(places.warehouse)
    except CrossfillError as error:
        logger.warning("The next run will record this one. %s", error)
