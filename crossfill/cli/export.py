"""`crossfill export`: a night's transfer orders, for an ERP or a dispatcher."""

import datetime
from pathlib import Path

import click

from crossfill.cli import options


@click.command("export")
@click.argument("warehouse", type=click.Path(path_type=Path))
@options.date
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help="The file to write: .csv, .xlsx (with pick lists), .json or .parquet.",
)
def command(warehouse: Path, date: datetime.date | None, out: Path) -> None:
    """Write a night's transfer orders for an ERP or a dispatcher."""
    from crossfill.report.export.transfer_orders import export_transfer_orders
    from crossfill.report.formats import count

    export = export_transfer_orders(warehouse, date, out)
    for warning in export.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(
        f"Wrote {count(export.transfer_orders, 'transfer order')} "
        f"({count(export.lines, 'line')}) for {export.business_date} to {out}"
    )
