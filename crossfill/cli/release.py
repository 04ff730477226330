"""`crossfill release`: hands a plan to the docks."""

import datetime
from pathlib import Path

import click

from crossfill.cli import options


@click.command("release")
@options.warehouse_or_site
@options.date
def command(warehouse: Path, date: datetime.date | None) -> None:
    """Mark a plan as handed to the docks. No run then replaces it unasked.

    WAREHOUSE is the file, or its site.
    """
    from crossfill.warehouse import release

    plan = release(warehouse, date)
    trucks = f"{plan.trucks} truck" + "s" * (plan.trucks != 1)
    night = f"{plan.business_date} ({trucks}, run {plan.run_id})"
    if plan.is_new:
        click.echo(f"Released the plan for {night}.")
    else:
        when = f"{plan.released_at:%Y-%m-%d %H:%M}"
        click.echo(f"The plan for {night} was already released, at {when} UTC.")
    click.echo("Only a run or a backfill with --replace can change it now.")
