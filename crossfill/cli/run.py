"""`crossfill run`: the nightly Prefect flow."""

from __future__ import annotations

import datetime
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import click

from crossfill.cli import options

if TYPE_CHECKING:
    from crossfill.flows.attempt.watching import Published
    from crossfill.places import Places

replace_option = click.option(
    "--replace", is_flag=True, help="Replace a plan that was released to the docks."
)
accept_unusual_option = click.option(
    "--accept-unusual", is_flag=True, help="Go on past a night that is unlike those before it."
)


@click.command("run")
@options.site
@options.date
@options.warehouse
@options.time_limit
@replace_option
@accept_unusual_option
def command(
    site: Path,
    date: datetime.date | None,
    warehouse: Path | None,
    time_limit: float | None,
    replace: bool,
    accept_unusual: bool,
) -> None:
    """Plan a night and publish it: the nightly Prefect flow."""
    run_night(site, date, warehouse, time_limit, replace, accept_unusual)


def run_night(
    site: Path,
    date: datetime.date | None = None,
    warehouse: Path | None = None,
    time_limit: float | None = None,
    replace: bool = False,
    accept_unusual: bool = False,
) -> None:
    """Run the flow, and print its summary and where its results are."""
    from crossfill.flows.hosting.session import prefect_session
    from crossfill.places import Places

    places = Places.of(site, warehouse)
    with ExitStack() as stack:
        try:
            places.refuse_unknown_site()
            stack.enter_context(prefect_session(preload="crossfill.flows.nightly"))
        except Exception as error:
            _alert_without_flow(places, date, error)
            raise
        from crossfill.cli.progress import planning_progress
        from crossfill.flows.attempt.watching import watching
        from crossfill.flows.nightly import nightly

        with planning_progress() as on_progress, watching(on_progress) as watcher:
            try:
                nightly(site, date, warehouse, time_limit, replace, accept_unusual)
            except Exception as error:
                if watcher.published is None:
                    if not watcher.is_failure_posted:
                        _alert_without_flow(places, date, error)
                    raise
                watcher.published.problems.append(
                    f"The plan is published, but Prefect lost the run ({type(error).__name__})."
                )
        assert watcher.published is not None
        click.echo(_summary(places, watcher.published))


def _alert_without_flow(places: Places, date: datetime.date | None, error: Exception) -> None:
    """A flow posts its own failure, unless it never began or has lost its server."""
    from crossfill.alerts import delivery
    from crossfill.alerts.addresses import find_destinations
    from crossfill.alerts.message import Alert
    from crossfill.errors import describe

    alert = Alert("failed", places.site_name, date, (describe(error),))
    delivery.send(alert, find_destinations(), places)


def _summary(places: Places, published: Published) -> str:
    from crossfill.alerts.degradations import degradations
    from crossfill.cli.summary import summarize
    from crossfill.warehouse import open_for_reading

    if (result := published.result) is None:
        with open_for_reading(places.warehouse) as db:
            [(trucks, savings, gap, warnings)] = db.execute(
                "SELECT trucks, savings, gap, warnings FROM kpis WHERE business_date = ?",
                [published.date],
            ).fetchall()
        lines = [
            f"{places.site_name}, night of {published.date}",
            "  Published the plan that was waiting, without solving again: "
            f"trucks {trucks:,}, savings {savings:,.2f}, gap {gap:.2%}.",
            *(f"  {'Warning':<10} {warning}" for warning in warnings or ()),
        ]
        said = []
    else:
        lines = [summarize(result)]
        said = [*result.warnings, *degradations(result)]
    rows = [("Warning", problem) for problem in published.problems if problem not in said]
    rows.append(("Warehouse", str(places.warehouse)))
    if published.report:
        rows.append(("Report", str(published.report)))
    return "\n".join([*lines, *(f"  {label:<10} {text}" for label, text in rows)])
