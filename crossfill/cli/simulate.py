"""`crossfill simulate`: replays demand with and without cross filling."""

import datetime
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from crossfill.cli import options
from crossfill.cli.studies import html, open_runner

nights_option = partial(
    click.option, type=click.IntRange(1), default=1, metavar="NIGHTS", show_default=True
)


@click.command("simulate")
@options.site
@options.first_date
@options.last_date
@click.option(
    "--order-up-to",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A table of dc, sku, order_up_to. The replay starts with stock at these levels.",
)
@nights_option("--review-every", help="Order from the supplier on every so many nights.")
@click.option(
    "--reorder-point",
    type=click.FloatRange(0, 1),
    default=1.0,
    metavar="SHARE",
    help="Order only once stock is down to this share of the level, such as 0.5.",
)
@nights_option("--lead-time", help="How long the supplier takes to deliver.")
@click.option("--lost-sales", is_flag=True, help="Shortages are lost instead of backordered.")
@click.option(
    "--resample",
    "resamples",
    type=click.IntRange(2),
    metavar="N",
    help="Also replay N histories of days drawn at random, for confidence intervals.",
)
@click.option("--seed", type=click.IntRange(0), metavar="N", help="Seeds --resample. Default: 0.")
@options.time_limit
@html
@options.as_json
def command(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    order_up_to: Path | None,
    review_every: int,
    reorder_point: float,
    lead_time: int,
    lost_sales: bool,
    resamples: int | None,
    seed: int | None,
    time_limit: float | None,
    html: Path | None,
    as_json: bool,
) -> None:
    """Replay the site's orders with and without cross filling.

    Stock is carried forward from the first night's inventory. By default DCs order up to their
    levels daily, the supplier delivers the next morning, and shortages are backordered.
    """
    from crossfill.report.page.document import write_page
    from crossfill.study.output.destinations import check_outputs
    from crossfill.study.output.pages import simulation_page
    from crossfill.study.output.summaries import summarize_simulation
    from crossfill.study.output.terminal import print_result, shown_progress
    from crossfill.study.past_nights import study_settings
    from crossfill.study.replay.policy import Policy
    from crossfill.study.simulate import simulate_site

    if seed is not None and not resamples:
        raise click.UsageError("--seed seeds the resampling. Add --resample N, such as 100.")
    policy = Policy(review_every, reorder_point, lead_time, lost_sales)
    settings = study_settings(site, time_limit)
    check_outputs(site, page=html)
    faults: list[str] = []
    with shown_progress() as on_progress, open_runner(settings, faults) as runner:
        simulation = simulate_site(
            *(site, first, last, settings, policy, runner),
            order_up_to=order_up_to,
            resamples=resamples or 0,
            seed=seed or 0,
            on_progress=on_progress,
        )
    simulation = replace(simulation, warnings=(*faults, *simulation.warnings))
    print_result(simulation, summarize_simulation(simulation), as_json)
    if html:
        write_page(simulation_page(simulation), html)
        click.echo(f"Wrote {html}", err=True)
