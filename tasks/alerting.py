"""Finds the webhook's URL, and tells it of runs that need a person."""

import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from prefect.blocks.system import Secret
from prefect.context import FlowRunContext
from prefect.exceptions import ObjectNotFound
from prefect.utilities.urls import url_for

from crossfill.alerts import webhook
from crossfill.alerts.message import Alert
from crossfill.warehouse.writing import outbox

logger = logging.getLogger(__name__)

SECRET_BLOCK = "crossfill-webhook"


def send(alert: Alert) -> None:
    """Post the alert if there is a webhook. This never fails a run."""
    if not (url := os.environ.get(webhook.URL_VARIABLE) or _url_in_block()):
        return
    if context := FlowRunContext.get():
        alert = replace(alert, flow_run_url=url_for(context.flow_run) if context.flow_run else None)
    webhook.post(url, alert)


def tell_of_dead_runs(warehouse: Path) -> None:
    """Post the runs that died with no worker there to say so. The next write marks them."""
    for run in outbox.read_attempts(warehouse.resolve()):
        if run.status == "crashed":
            send(Alert("crashed", run.site_name, run.date, (run.error or "",), run.run_id))


def _url_in_block() -> str | None:
    try:
        block: Any = Secret.load(SECRET_BLOCK, _sync=True)  # type: ignore[call-arg]
        return str(block.get())
    except Exception as error:
        if not isinstance(error.__cause__, ObjectNotFound):
            logger.warning("The block %s cannot be read (%s).", SECRET_BLOCK, type(error).__name__)
        return None
