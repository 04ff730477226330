"""The build step of prefect.yaml: what a site's deployment takes from the site."""

import os
import re
from pathlib import Path

from crossfill.flows.attempt.business_date import site_zone
from crossfill.intake import load_settings
from crossfill.places import Places
from crossfill.schemas.settings.scheduling import Schedule

DEFAULT_SITE = Path("crossfill-demo")


def describe_site() -> dict[str, str | None]:
    """The name, paths and schedule of the site in CROSSFILL_SITE, or else of the demo."""
    site, warehouse = os.environ.get("CROSSFILL_SITE"), os.environ.get("CROSSFILL_WAREHOUSE")
    places = Places.of(site or DEFAULT_SITE, warehouse)
    # The demo may be written after it is deployed.
    schedule = load_settings(places.site).schedule if site or places.site.exists() else Schedule()
    return {
        "name": deployment_name(places),
        "folder": str(places.site.absolute()),
        "warehouse": str(places.warehouse.absolute()) if warehouse else None,
        "cron": schedule.cron,
        "timezone": site_zone(schedule).key,
    }


def deployment_name(places: Places) -> str:
    """The site's name, without the characters that Prefect refuses in one."""
    return re.sub(r"[/%&<>{}]", "-", places.site_name)
