"""`crossfill tune`: proposes order-up-to levels."""

import datetime
from dataclasses import replace
from pathlib import Path

import click

from crossfill.cli import options
from crossfill.cli.studies import html, open_runner


@click.command("tune")
@options.site
@options.first_date
@options.last_date
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    help="The CSV to write, with dc, sku and order_up_to.",
)
@click.option(
    "--max-stock-value",
    default="100%",
    show_default=True,
    metavar="CAP",
    help="The cap on the value of stock: an amount, a percentage of today's, or none for no cap.",
)
@click.option(
    "--holdout",
    type=click.IntRange(0),
    metavar="NIGHTS",
    help="Test on the last so many nights of the range, with levels learned from the others. "
    "0 skips the test. Default: the nights after --to, or else the last third.",
)
@options.time_limit
@html
@options.as_json
def command(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    out: Path,
    max_stock_value: str,
    holdout: int | None,
    time_limit: float | None,
    html: Path | None,
    as_json: bool,
) -> None:
    """Propose order-up-to levels, given that cross filling happens.

    The levels are learned from the nights of --from to --to, and no others. The gain is reported on
    nights not learned from, beside the current levels and a newsvendor rule.
    """
    from crossfill.report.atomic_write import write_whole
    from crossfill.report.page.document import write_page
    from crossfill.study.output.destinations import check_outputs
    from crossfill.study.output.pages import tuning_page
    from crossfill.study.output.summaries import summarize_tuning
    from crossfill.study.output.terminal import print_result, shown_progress
    from crossfill.study.past_nights import study_settings
    from crossfill.study.tune import tune_site
    from crossfill.study.tuning.cap import Cap

    cap, settings = Cap.parse(max_stock_value), study_settings(site, time_limit)
    check_outputs(site, page=html, levels=out)
    faults: list[str] = []
    with shown_progress() as on_progress, open_runner(settings, faults) as runner:
        tuning = tune_site(
            *(site, first, last, settings, cap, runner),
            holdout=holdout,
            time_limit=time_limit,
            on_progress=on_progress,
        )
    write_whole(out, tuning.to_csv())
    tuning = replace(tuning, warnings=(*faults, *tuning.warnings))
    print_result(tuning, summarize_tuning(tuning), as_json)
    click.echo(f"Wrote {out}", err=True)
    if html:
        write_page(tuning_page(tuning), html)
        click.echo(f"Wrote {html}", err=True)
