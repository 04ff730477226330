"""`crossfill plan`: the night as a dry run."""

import dataclasses
import datetime
import json
from pathlib import Path

import click

from crossfill.cli import options


@click.command("plan")
@options.site
@options.date
@options.time_limit
@options.as_json
def command(
    site: Path, date: datetime.date | None, time_limit: float | None, as_json: bool
) -> None:
    """Plan a night as a dry run: no Prefect, nothing written."""
    from crossfill.cli.progress import planning_progress
    from crossfill.cli.summary import summarize
    from crossfill.intake import read_night
    from crossfill.pipeline import plan_night

    inputs = read_night(site, date).with_time_limit(time_limit)
    with planning_progress() as on_progress:
        result = plan_night(inputs, on_progress=on_progress)
    if not as_json:
        click.echo(summarize(result))
        click.echo("Nothing was written. `--json` prints the plan; `crossfill run` publishes it.")
        return
    for warning in result.warnings:
        click.echo(f"Warning: {warning}", err=True)
    document = {
        "business_date": inputs.business_date.isoformat(),
        "kpis": dataclasses.asdict(result.kpis),
        "trucks": result.plan.trucks.to_dicts(),
        "shipments": result.plan.shipments.to_dicts(),
        "routes": result.plan.routes.to_dicts(),
        "loads": result.plan.loads.to_dicts(),
        "rejected_rows": inputs.rejected_rows.to_dicts(),
        "parts": [dataclasses.asdict(part) for part in result.parts],
        "warnings": result.warnings,
    }
    click.echo(json.dumps(document))
