"""`crossfill run`: the nightly Prefect flow."""

from __future__ import annotations

import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from crossfill.cli import options

if TYPE_CHECKING:
    from crossfill.flows.watching import Published
    from crossfill.operations.places import Places


@click.command("run")
@options.site
@options.date
@options.warehouse
@options.time_limit
def command(
    site: Path, date: datetime.date | None, warehouse: Path | None, time_limit: float | None
) -> None:
    """Plan a night and publish it: the nightly Prefect flow."""
    run_night(site, date, warehouse, time_limit)


def run_night(
    site: Path,
    date: datetime.date | None = None,
    warehouse: Path | None = None,
    time_limit: float | None = None,
) -> None:
    """Run the flow, and print its summary and where its results are."""
    from crossfill.flows.session import prefect_session
    from crossfill.operations.places import Places

    places = Places.of(site, warehouse)
    places.refuse_unknown_site()
    with prefect_session(preload="crossfill.flows.nightly"):
        from crossfill.cli.progress import planning_progress
        from crossfill.flows.nightly import nightly
        from crossfill.flows.watching import watching

        with planning_progress() as on_progress, watching(on_progress) as watcher:
            try:
                nightly(site, date, warehouse, time_limit)
            except Exception as error:
                if watcher.published is None:
                    raise
                watcher.published.problems.append(
                    f"The plan is published, but Prefect lost the run ({type(error).__name__})."
                )
        assert watcher.published is not None
        click.echo(_summary(places, watcher.published))


def _summary(places: Places, published: Published) -> str:
    from crossfill.cli.summary import summarize
    from crossfill.operations.alerts import degradations

    if (result := published.result) is None:
        lines = [
            f"{places.site_name}, night of {published.date}",
            "  Published the plan that was waiting, without solving again.",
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
