"""Works out which night a flow run is for, and how long it may wait."""

import datetime
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from prefect import runtime
from prefect.client.schemas.objects import FlowRun
from prefect.context import FlowRunContext
from pydantic import Field

from crossfill.errors import InputError
from crossfill.flows.attempt import business_date
from crossfill.intake import extract_dates, hash_files, load_settings
from crossfill.places import Places
from crossfill.schemas.settings import Settings
from crossfill.warehouse import KnownNights, known_nights
from crossfill.warehouse.writing import outbox

Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]


@dataclass(frozen=True)
class Request:
    """A flow run's parameters, with their defaults filled in. Reading them never fails."""

    places: Places
    date: datetime.date | None
    """None if it cannot be known: there are no extracts, or no settings to give the zone."""
    settings: Settings | None
    """None if they have faults, which the ingest step then reports with those of the files."""
    deadline: float | None
    """Until when a deployed run waits, in seconds since the epoch. Others do not wait."""
    is_day_off: bool = False
    is_newest: bool = False
    """Whether nobody named the date, so that it is only that of the newest extract."""

    @property
    def name(self) -> str:
        """The flow run's name."""
        return f"{self.places.site_name} {self.date or ''}".strip()

    def has_waiting_plan(self) -> bool:
        """Whether an earlier run solved this very night, but could not publish it."""
        runs = outbox.read_attempts(self.places.warehouse.resolve())
        is_likely = any(run.status == "waiting" and run.date == self.date for run in runs)
        return is_likely and self._ask(KnownNights.is_waiting)

    def is_published(self) -> bool:
        """Whether the night's current plan was made from its present files and settings."""
        return self._ask(KnownNights.is_published)

    def _ask(self, question: Callable[..., bool]) -> bool:
        if self.date is None or self.settings is None:
            return False
        with suppress(InputError):
            hashes = hash_files(self.places.site, self.date, self.settings)
            return question(known_nights(self.places.warehouse), self.date, hashes, self.settings)
        return False


def read_request(
    flow_run: FlowRun | None,
    site: Path | str,
    date: datetime.date | str | None = None,
    warehouse: Path | str | None = None,
    time_limit: float | None = None,
) -> Request:
    """A deployed run with no date plans the day it was due on. Any other plans the newest."""
    places, settings = Places.of(site, warehouse), None
    date = datetime.date.fromisoformat(date) if isinstance(date, str) else date
    with suppress(InputError):
        settings = load_settings(places.site).with_time_limit(time_limit)
    if flow_run is None or flow_run.deployment_id is None:
        is_newest = date is None
        with suppress(InputError):
            date = date or max(extract_dates(places.site, settings), default=None)
        return Request(places, date, settings, None, is_newest=is_newest)
    if date is not None or settings is None:
        return Request(places, date, settings, time.time())
    due = flow_run.expected_start_time or datetime.datetime.now(datetime.UTC)
    date = business_date.business_date(due, settings.schedule)
    deadline = business_date.deadline(due, settings.schedule)
    return Request(places, date, settings, deadline, settings.schedule.is_day_off(date))


def current_request() -> Request:
    """The request of the flow run that is under way."""
    context = FlowRunContext.get()
    assert context is not None and context.parameters is not None
    given = context.parameters
    optional = {name: given.get(name) for name in ("date", "warehouse", "time_limit")}
    return read_request(context.flow_run, given["site"], **optional)


def name_of_range() -> str:
    """The name of a backfill's or a study's flow run."""
    given = runtime.flow_run.parameters
    return f"{Places.of(given['site']).site_name} {given['first']} to {given['last']}"
