"""Records a flow's attempt at a night in the warehouse, and sees its plan in."""

import datetime
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from prefect.exceptions import TerminationSignal

from crossfill.alerts.message import Alert
from crossfill.flows.attempt.request import Request
from crossfill.places import Places
from crossfill.schemas.settings import Settings
from crossfill.tasks import alerting
from crossfill.warehouse import Run, WarehouseBusyError, begin_run, refuse_released

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_TRIES = 20.0


@contextmanager
def recorded_run(
    places: Places,
    date: datetime.date | None,
    settings: Settings | None,
    *,
    replace: bool,
    announce: bool = True,
) -> Iterator[Run]:
    """A row in `runs`, which says why if the block ends without a plan.

    A released night is refused now, and again when its plan is loaded.
    """
    places.refuse_unknown_site()
    with begin_run(
        places.warehouse, places.site_name, date, announce=announce, replace=replace
    ) as run:
        run.describe(settings=settings)
        try:
            if date and not replace:
                with suppress(WarehouseBusyError):  # An analyst must not cost the night.
                    refuse_released(places.warehouse, date)
            yield run
        except TerminationSignal:
            run.fail("Cancelled in Prefect, or ended by SIGTERM.", cancelled=True)
            raise
        except GeneratorExit:
            run.fail("The backfill was interrupted.", cancelled=True)
            raise


def publish(request: Request, load: Callable[[], object]) -> None:
    """Load a plan. A scheduled run that an analyst locks out says so, and tries to its deadline."""
    try:
        load()
        return
    except WarehouseBusyError as error:
        if time.time() >= (deadline := request.deadline or 0.0):
            raise
        logger.warning("%s This run goes on trying until its deadline.", error)
        places = request.places
        alerting.send(Alert("waiting", places.site_name, request.date, (str(error),)), places)
    while time.time() < deadline:
        with suppress(WarehouseBusyError):
            load()
            return
        time.sleep(max(0.0, min(SECONDS_BETWEEN_TRIES, deadline - time.time())))
    load()
