"""Registers a site's nightly flow on a Prefect server. prefect.yaml describes the same."""

import logging
from contextlib import suppress

from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.exceptions import ObjectAlreadyExists, ObjectNotFound
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType
from prefect.workers.process import ProcessWorker

from crossfill.flows.deployment import SiteDeployment
from crossfill.flows.nightly import nightly

logger = logging.getLogger(__name__)

DESCRIPTION = "Plans the night's trucks between the DCs, verifies the plan and publishes it."


def register(site: SiteDeployment, pool: str) -> None:
    """Create or update the deployment, and create its work pool if there is none."""
    template = ProcessWorker.get_default_base_job_template()
    with get_client(sync_client=True) as client:
        try:
            client.read_work_pool(pool)  # A company's server may not let this user create one.
        except ObjectNotFound:
            with suppress(ObjectAlreadyExists):
                client.create_work_pool(
                    WorkPoolCreate(name=pool, type="process", base_job_template=template)
                )
        with suppress(ObjectNotFound):
            before = client.read_deployment_by_name(site.full_name).parameters.get("site")
            if before != site.folder:
                logger.warning(
                    "%s planned %s until now. Two sites on one server need folders of two names.",
                    *(site.full_name, before),
                )
    deployment = nightly.to_deployment(
        site.name,
        description=DESCRIPTION,
        parameters={"site": site.folder, "warehouse": site.warehouse},
        schedule=Cron(site.cron, timezone=site.timezone, slug="nightly"),
        concurrency_limit=1,
        work_pool_name=pool,
        job_variables={"env": {"DO_NOT_TRACK": "1"}},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment.apply()  # type: ignore[union-attr]
