"""`crossfill prune`: drops the detail of old nights."""

import datetime
from pathlib import Path

import click

from crossfill.cli import options


@click.command("prune")
@options.warehouse_or_site
@click.option("--before", type=options.Date(), required=True, help="The first night to keep whole.")
@click.option("--dry-run", is_flag=True, help="Say what would be dropped, and change nothing.")
def command(warehouse: Path, before: datetime.date, dry_run: bool) -> None:
    """Drop the detail of earlier nights, keep their KPIs, and give the space back.

    WAREHOUSE is the file, or its site. Positions, shipments, trucks and shortages go for good, and
    so do those nights' replaced plans.
    """
    from crossfill.warehouse.writing.pruning import preview_pruning, prune

    pruning = (preview_pruning if dry_run else prune)(warehouse, before)
    dropped = []
    if nights := pruning.nights:
        span = f"{nights[0]} to {nights[-1]}" if len(nights) > 1 else nights[0]
        dropped.append(f"the detail of {_counted(len(nights), 'night')} ({span})")
    if pruning.replaced_plans:
        dropped.append(_counted(pruning.replaced_plans, "replaced plan"))
    if dropped:
        click.echo(f"{'Would drop' if dry_run else 'Dropped'} {' and '.join(dropped)}.")
        click.echo(
            f"Every KPI is kept, and {_counted(pruning.nights_left_whole, 'night')} in full."
        )
    else:
        click.echo(f"There is no detail to drop before {before}.")
    if pruning.bytes_after != pruning.bytes_before:
        sizes = (f"{size / 1e6:,.1f} MB" for size in (pruning.bytes_before, pruning.bytes_after))
        click.echo(f"The file went from {' to '.join(sizes)}.")


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
