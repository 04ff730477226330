"""What a site's deployment takes from the site, for the commands and for prefect.yaml."""

import os
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from crossfill.flows.attempt.business_date import site_zone
from crossfill.intake import load_settings
from crossfill.places import Places
from crossfill.schemas.settings.operations import Schedule

DEFAULT_SITE = Path("crossfill-demo")


@dataclass(frozen=True)
class SiteDeployment:
    """A site's name, absolute paths and schedule."""

    name: str
    folder: str
    warehouse: str | None
    cron: str
    timezone: str

    @classmethod
    def of(
        cls, site: Path | str, warehouse: Path | str | None, schedule: Schedule | None = None
    ) -> "SiteDeployment":
        """With the schedule in the site's settings, unless one is given."""
        places = Places.of(site, warehouse)
        schedule = schedule or load_settings(places.site).schedule
        return cls(
            re.sub(r"[/%&<>{}]", "-", places.site_name),  # Prefect refuses these in a name.
            str(places.site.absolute()),
            str(places.warehouse.absolute()) if warehouse else None,
            schedule.cron,
            site_zone(schedule).key,
        )

    @property
    def full_name(self) -> str:
        """As `prefect deployment run` takes it."""
        return f"nightly/{self.name}"


def describe_site() -> dict[str, str | None]:
    """The build step of prefect.yaml: the site in CROSSFILL_SITE, or else the demo."""
    site, warehouse = os.environ.get("CROSSFILL_SITE"), os.environ.get("CROSSFILL_WAREHOUSE")
    # The demo may be written after it is deployed.
    schedule = None if site or DEFAULT_SITE.exists() else Schedule()
    return asdict(SiteDeployment.of(site or DEFAULT_SITE, warehouse, schedule))
