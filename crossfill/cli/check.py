"""`crossfill check`: reads and validates a night, and writes nothing."""

import datetime
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from crossfill.cli import options
from crossfill.cli.run import accept_unusual_option
from crossfill.places import Places

if TYPE_CHECKING:
    from crossfill.intake import RawNight

NOUNS = {
    "dcs": "DC",
    "items": "SKU",
    "lanes": "lane",
    "orders": "order line",
    "inventory": "position",
    "fleet": "truck type",
    "overrides": "current override",
}


@click.command("check")
@options.site
@options.date
@options.warehouse
@accept_unusual_option
def command(
    site: Path, date: datetime.date | None, warehouse: Path | None, accept_unusual: bool
) -> None:
    """Read and validate a night's files, without planning."""
    from crossfill.explain.empty_plan import why_nothing_can_move
    from crossfill.intake import ingest, validate
    from crossfill.intake.faults import MOST_LISTED, counted

    raw = ingest(site, date)
    inputs = validate(raw)
    if "send" in inputs.overrides["action"]:  # Only then is the planner worth importing.
        from crossfill.night.parts import refuse_impossible_sends

        refuse_impossible_sends(inputs)
    if (path := Places.of(site, warehouse).warehouse).exists():
        from crossfill.cli.progress import history_notes
        from crossfill.history import compare_with_history

        with history_notes():
            inputs = compare_with_history(inputs, path, accept_unusual=accept_unusual)
    elif warehouse:
        warning = f"The night was not compared with those before it: there is no {warehouse}."
        inputs = replace(inputs, warnings=(*inputs.warnings, warning))
    obstacle = why_nothing_can_move(inputs)
    verdict = "the files are sound, but the plan will be empty" if obstacle else "ready to plan"
    doubts = f", with {counted(len(inputs.warnings), 'warning')}" if inputs.warnings else ""
    click.echo(f"{inputs.site_name}, {inputs.business_date}: {verdict}{doubts}.")
    for table, noun in NOUNS.items():
        if sources := _sources(raw, table):
            click.echo(f"  {counted(getattr(inputs, table).height, noun)} from {sources}")
    if obstacle:
        click.echo(obstacle)
    for warning in inputs.warnings:
        click.echo(f"Warning: {warning}", err=True)
    rejected = inputs.rejected_rows
    for file, line, reason in rejected.head(MOST_LISTED).iter_rows():
        click.echo(f"Rejected: {file}, line {line}: {reason}", err=True)
    if rejected.height > MOST_LISTED:
        click.echo(f"... and {rejected.height - MOST_LISTED:,} more rejected rows.", err=True)


def _sources(raw: "RawNight", table: str) -> str:
    sources = [f"{file.name} ({file.form})" for file in raw.files[table]]
    if table == "dcs" and not sources:
        sources.append("the inventory")
    if table == "lanes" and raw.settings.lanes:
        sources.append("the DCs' coordinates")
    return "; ".join(sources)
