"""`crossfill backfill`: a range of nights."""

from __future__ import annotations

import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from crossfill.cli import options
from crossfill.cli.run import accept_unusual_option, replace_option

if TYPE_CHECKING:
    from crossfill.flows.attempt.backfill_tally import Tally
    from crossfill.places import Places


@click.command("backfill")
@options.site
@options.first_date
@options.last_date
@options.warehouse
@options.time_limit
@replace_option
@accept_unusual_option
def command(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    warehouse: Path | None,
    time_limit: float | None,
    replace: bool,
    accept_unusual: bool,
) -> None:
    """Plan and publish a range of nights.

    A night whose files and settings are unchanged is skipped, and without --replace so is one
    whose plan is released. A bad night does not stop the others: the failures are listed at the
    end.
    """
    from crossfill.flows.hosting.session import prefect_session
    from crossfill.intake import load_settings
    from crossfill.places import Places
    from crossfill.study.past_nights import dates_between

    places = Places.of(site, warehouse)
    # A mistake in the command is told before a server is started for it.
    dates_between(places.site, first, last, load_settings(places.site))
    with prefect_session(preload="crossfill.flows.backfill"):
        from crossfill.flows.attempt.watching import watching
        from crossfill.flows.backfill import backfill

        with watching() as watcher:
            try:
                backfill(site, first, last, warehouse, time_limit, replace, accept_unusual)
            finally:
                if watcher.tally and watcher.tally.is_finished:
                    click.echo(_summary(places, watcher.tally))


def _summary(places: Places, tally: Tally) -> str:
    counts = (
        f"{len(tally.published)} published, {len(tally.unchanged)} skipped as unchanged, "
        f"{len(tally.failed)} failed"
    )
    rows = [("Nights", counts), *(("Warning", problem) for problem in tally.problems)]
    if tally.released:
        nights = ", ".join(map(str, tally.released))
        rows.append(("Released", f"{nights}: changed, but kept. Add --replace to plan again."))
    rows.append(("Warehouse", str(places.warehouse)))
    if tally.report:
        rows.append(("Report", str(tally.report)))
    title = f"{places.site_name}, {tally.dates[0]} to {tally.dates[-1]}"
    return "\n".join([title, *(f"  {label:<10} {text}" for label, text in rows)])
