"""`crossfill compare`: what-if on one night."""

import datetime
from pathlib import Path

import click

from crossfill.cli import options
from crossfill.cli.studies import html


@click.command("compare")
@options.site
@options.date
@click.option(
    "--set",
    "assignments",
    metavar="SETTING=A,B,...",
    multiple=True,
    required=True,
    help="A setting and the values to try. Several make a grid.",
)
@options.time_limit
@html
@options.as_json
def command(
    site: Path,
    date: datetime.date | None,
    assignments: tuple[str, ...],
    time_limit: float | None,
    html: Path | None,
    as_json: bool,
) -> None:
    """Plan one night under several settings, side by side.

    Any setting of crossfill.toml can vary. For example:

    \b
      --set trucks.window_hours=4,5,6
      --set trucks.max_stops=2,3,4
      --set costs.truck_cost_multiplier=1,2,4
      --set costs.shortage_rate_multiplier=0.25,0.5,1
      --set planner.allow_chains=false,true
    """
    from crossfill.report.page.document import write_page
    from crossfill.study.compare import compare, parse_variations
    from crossfill.study.output.destinations import check_outputs
    from crossfill.study.output.pages import comparison_page
    from crossfill.study.output.summaries import summarize_comparison
    from crossfill.study.output.terminal import print_result, shown_progress

    variations = parse_variations(assignments)
    check_outputs(site, page=html)
    with shown_progress() as on_progress:
        comparison = compare(site, date, variations, time_limit, on_progress)
    print_result(comparison, summarize_comparison(comparison), as_json)
    if html:
        write_page(comparison_page(comparison), html)
        click.echo(f"Wrote {html}", err=True)
