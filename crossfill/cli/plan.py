"""`crossfill plan`: the night as a dry run."""

import dataclasses
import datetime
import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from crossfill.cli import export, options
from crossfill.cli.run import accept_unusual_option

if TYPE_CHECKING:
    from crossfill.night.result import NightResult


@click.command("plan")
@options.site
@options.date
@options.time_limit
@options.as_json
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=f"Write what `export` would, as a draft: {export.FORMATS}.",
)
@export.layout_option
@export.values_option
@accept_unusual_option
def command(
    site: Path,
    date: datetime.date | None,
    time_limit: float | None,
    as_json: bool,
    out: Path | None,
    layout: str | None,
    values: Sequence[str],
    accept_unusual: bool,
) -> None:
    """Plan a night as a dry run. It needs no Prefect, and writes nothing but --out."""
    from crossfill.cli.progress import history_notes, planning_progress
    from crossfill.cli.summary import summarize
    from crossfill.history import compare_with_history
    from crossfill.intake import read_night
    from crossfill.pipeline import plan_night
    from crossfill.places import Places

    if out:
        from crossfill.report.export.transfer_orders import check_export, export_dry_run

        check_export(out)
        columns = export.chosen_layout(layout, values)
    elif layout or values:
        raise click.UsageError("--layout and --set describe a file, so they need --out.")
    inputs = read_night(site, date).with_time_limit(time_limit)
    with history_notes():
        inputs = compare_with_history(inputs, Places.of(site).warehouse, accept_unusual)
    with planning_progress() as on_progress:
        result = plan_night(inputs, on_progress=on_progress)
    if as_json:
        for warning in result.warnings:
            click.echo(f"Warning: {warning}", err=True)
    click.echo(json.dumps(_document(result)) if as_json else summarize(result))
    if out:
        export.announce(export_dry_run(result, out, columns), err=as_json)
    elif not as_json:
        click.echo("Nothing was written. `--out` writes the papers; `crossfill run` publishes.")


def _document(result: "NightResult") -> dict[str, Any]:
    from crossfill.explain.empty_plan import why_plan_is_empty

    inputs = result.inputs
    return {
        "business_date": inputs.business_date.isoformat(),
        "kpis": dataclasses.asdict(result.kpis),
        "trucks": result.plan.trucks.to_dicts(),
        "shipments": result.plan.shipments.to_dicts(),
        "routes": result.plan.routes.to_dicts(),
        "loads": result.plan.loads.to_dicts(),
        "rejected_rows": inputs.rejected_rows.to_dicts(),
        "unusual": inputs.unusual.to_dicts(),
        "parts": [dataclasses.asdict(part) for part in result.parts],
        "warnings": result.warnings,
        "why_empty": why_plan_is_empty(result),
    }
