"""`crossfill check`: reads and validates a night, and writes nothing."""

import datetime
from pathlib import Path

import click

from crossfill.cli import options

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
def command(site: Path, date: datetime.date | None) -> None:
    """Read and validate a night's files, without planning."""
    from crossfill.intake import ingest, validate
    from crossfill.intake.faults import MOST_LISTED, counted

    raw = ingest(site, date)
    inputs = validate(raw)
    rejected = inputs.rejected_rows
    verdict = f", with {counted(len(inputs.warnings), 'warning')}" if inputs.warnings else ""
    click.echo(f"{inputs.site_name}, {inputs.business_date}: ready to plan{verdict}.")
    for table, noun in NOUNS.items():
        if sources := "; ".join(f"{file.name} ({file.form})" for file in raw.files[table]):
            click.echo(f"  {counted(getattr(inputs, table).height, noun)} from {sources}")
    for warning in inputs.warnings:
        click.echo(f"Warning: {warning}", err=True)
    for file, line, reason in rejected.head(MOST_LISTED).iter_rows():
        click.echo(f"Rejected: {file}, line {line}: {reason}", err=True)
    if rejected.height > MOST_LISTED:
        click.echo(f"... and {rejected.height - MOST_LISTED:,} more rejected rows.", err=True)
