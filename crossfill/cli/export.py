"""`crossfill export`: a night's transfer orders for an ERP, or its papers for the docks."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from crossfill.cli import options

if TYPE_CHECKING:
    from crossfill.report.export.layouts.definition import Layout
    from crossfill.report.export.transfer_orders import Export

CHANGES_LISTED = 20
FORMATS = ".html (each truck's papers), .xlsx (with pick lists), .csv, .json or .parquet"

layout_option = click.option(
    "--layout",
    metavar="NAME",
    help="The columns of erpnext, odoo, dynamics-365, business-central, or your own FILE.toml.",
)
values_option = click.option(
    "--set",
    "values",
    multiple=True,
    metavar="NAME=TEXT",
    help="A value that the layout asks for, such as company=Acme. May be repeated.",
)


@click.command("export")
@options.warehouse_or_site
@options.date
@layout_option
@values_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help=f"The file to write: {FORMATS}.",
)
def command(
    warehouse: Path,
    date: datetime.date | None,
    layout: str | None,
    values: Sequence[str],
    out: Path,
) -> None:
    """Write a night's transfer orders, or its papers for the docks.

    WAREHOUSE is the file, or its site.
    """
    from crossfill.report.export.transfer_orders import export_transfer_orders

    announce(export_transfer_orders(warehouse, date, out, chosen_layout(layout, values)))


def chosen_layout(name: str | None, values: Sequence[str]) -> "Layout | None":
    """The layout that `--layout` and `--set` describe."""
    from crossfill.report.export.layouts.definition import load_layout

    if values and name is None:
        raise click.UsageError("--set gives a layout its values, so it needs --layout.")
    if malformed := [value for value in values if "=" not in value]:
        raise click.UsageError(f"Write --set as NAME=TEXT, not {malformed[0]!r}.")
    given = {key.strip(): text for key, _, text in (value.partition("=") for value in values)}
    return None if name is None else load_layout(name, given)


def announce(export: "Export", *, err: bool = False) -> None:
    """Say what was written, and how it differs from a released plan that it replaced."""
    from crossfill.report.formats import count, printable

    for warning in export.warnings:
        click.echo(f"Warning: {warning}", err=True)
    lines = [
        f"Wrote {count(export.transfer_orders, 'transfer order')} ({count(export.lines, 'line')}) "
        f"for {export.business_date} to {' and '.join(map(str, export.files))}"
    ]
    if export.stamp:
        lines.append(f'The papers are marked "{export.stamp}".')
    if export.changes:
        changed = [change for change in export.changes.trucks if not change.is_same]
        lines.append(export.changes.summary)
        lines += [
            printable(f"  {change.name}, {change.route({})}. {change.sentence}")
            for change in changed[:CHANGES_LISTED]
        ]
        if more := changed[CHANGES_LISTED:]:
            lines.append(f"  ... and {len(more):,} more, in the .html and .xlsx exports.")
    click.echo("\n".join(lines), err=err)
