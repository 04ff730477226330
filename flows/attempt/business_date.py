"""Tells a scheduled run which night it is, at the site."""

import datetime
import os
import zoneinfo
from contextlib import suppress
from pathlib import Path

from crossfill.schemas.settings.operations import Schedule


def site_zone(schedule: Schedule) -> zoneinfo.ZoneInfo:
    """The site's time zone, or else the machine's, or else UTC."""
    machine = os.environ.get("TZ", "").removeprefix(":") or "/etc/localtime"
    if machine.startswith("/"):
        machine = str(Path(machine).resolve()).rpartition("zoneinfo/")[2]
    with suppress(KeyError, ValueError, OSError):
        return zoneinfo.ZoneInfo(schedule.timezone or machine)
    return zoneinfo.ZoneInfo("UTC")


def business_date(scheduled: datetime.datetime, schedule: Schedule) -> datetime.date:
    """The date at the site when the run was due, however late it really starts."""
    return scheduled.astimezone(site_zone(schedule)).date()


def deadline(scheduled: datetime.datetime, schedule: Schedule) -> float:
    """When a run stops waiting, in seconds since the epoch."""
    return scheduled.timestamp() + schedule.wait_minutes * 60
