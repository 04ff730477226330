"""`crossfill alert`: tries the way that alerts go."""

import os
from contextlib import ExitStack
from pathlib import Path

import click

from crossfill.cli import options
from crossfill.errors import CrossfillError, InputError

TEST = "This is a test. Nothing is wrong, and alerts of this site will arrive here."


@click.command("alert")
@options.site
@options.warehouse
@click.option("--test", is_flag=True, help="Send a test alert to every destination.")
def command(site: Path, warehouse: Path | None, test: bool) -> None:
    """Send a test alert, or the alerts that runs could not deliver.

    Alerts go to CROSSFILL_WEBHOOK_URL as JSON, and to each chat or mail address in
    CROSSFILL_ALERT_URLS. Exit status is 1 if any of them is not reached.
    """
    from crossfill.alerts import delivery
    from crossfill.alerts.addresses import BLOCKS, find_destinations
    from crossfill.alerts.message import Alert
    from crossfill.alerts.undelivered import kept_alerts
    from crossfill.flows.hosting import session
    from crossfill.places import Places

    places = Places.of(site, warehouse)
    places.refuse_unknown_site()
    with ExitStack() as stack:
        if all(map(os.environ.get, BLOCKS)) or not session.may_have_blocks():
            destinations = find_destinations()
        else:
            stack.enter_context(session.prefect_session())
            from crossfill.tasks.alerting import read_block

            destinations = find_destinations(read_block)
    if not destinations:
        raise InputError(
            f"Alerts have nowhere to go. Set {' or '.join(BLOCKS)}, or save the URL in a Prefect "
            f"Secret block named {' or '.join(BLOCKS.values())}."
        )
    if test:
        refusals = delivery.deliver(Alert("test", places.site_name, None, (TEST,)), destinations)
        for name in (destination.name for destination in destinations):
            missed = refusals.get(name)
            click.echo(f"Did not reach {name}: {missed.reason}." if missed else f"Sent to {name}.")
        if refusals:
            raise CrossfillError(f"The test did not reach {', '.join(refusals)}. Check the URL.")
        return
    before = len(kept_alerts(places.warehouse))
    delivery.send_kept(destinations, places)
    if left := kept_alerts(places.warehouse):
        raise CrossfillError("\n".join(map(str, left)))
    click.echo(
        f"Sent {before} delayed alert{'s' * (before > 1)}."
        if before
        else "No alert is waiting. Add --test to send a test."
    )
