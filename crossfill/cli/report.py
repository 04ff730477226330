"""`crossfill report`: a night and its history on one page."""

import datetime
from pathlib import Path

import click

from crossfill.cli import options


@click.command("report")
@options.warehouse_or_site
@options.date
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE.html",
    help="The page to write.",
)
def command(warehouse: Path, date: datetime.date | None, out: Path) -> None:
    """Write a night and its history as one HTML page.

    WAREHOUSE is the file, or its site.
    """
    from crossfill.report import write_report

    write_report(warehouse, date, out)
    click.echo(f"Wrote {out}")
