"""Sends a flow run's alerts, with a link to it. Their URLs may be in Prefect's Secret blocks."""

import logging
import re
from dataclasses import replace
from uuid import UUID

from prefect import get_client, runtime
from prefect.exceptions import ObjectNotFound
from prefect.settings import get_current_settings

from crossfill.alerts import delivery
from crossfill.alerts.addresses import find_destinations
from crossfill.alerts.message import Alert
from crossfill.alerts.undelivered import kept_alerts
from crossfill.places import Places
from crossfill.warehouse.writing import outbox

logger = logging.getLogger(__name__)


def send(alert: Alert, places: Places, flow_run_id: UUID | None = None) -> None:
    """Send the alert, if there is anywhere to send it. This never fails a run."""
    alert = replace(alert, flow_run_url=_link(flow_run_id or runtime.flow_run.id))
    delivery.send(alert, find_destinations(read_block), places)


def tell_of_earlier_runs(places: Places) -> None:
    """Send the alerts that did not arrive, and one for each run that died with no worker there."""
    if kept_alerts(places.warehouse):
        delivery.send_kept(find_destinations(read_block), places)
    for run in outbox.read_attempts(places.warehouse.resolve()):
        if run.status == "crashed":
            send(Alert("crashed", run.site_name, run.date, (run.error or "",), run.run_id), places)


def read_block(name: str) -> str | None:
    """The value of a Secret block, if there is one. A list becomes lines."""
    try:
        with get_client(sync_client=True) as client:
            value = client.read_block_document_by_name(name, "secret").data["value"]
        return "\n".join(value) if isinstance(value, list) else str(value)
    except ObjectNotFound:
        return None
    except Exception as error:
        logger.warning("The block %s cannot be read (%s).", name, type(error).__name__)
        return None


def _link(flow_run_id: UUID | str | None) -> str | None:
    """The run's page in the Prefect UI, with no login in it. A temporary server has none."""
    settings = get_current_settings()
    if not (flow_run_id and settings.server.ui.enabled and (ui := settings.ui_url)):
        return None
    return f"{re.sub('(?<=//).*@', '', ui).rstrip('/')}/runs/flow-run/{flow_run_id}"
