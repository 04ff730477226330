"""`crossfill status`: recent runs, and an exit status that a monitor can use."""

from __future__ import annotations

import datetime
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import click

from crossfill.cli import options

if TYPE_CHECKING:
    from crossfill.warehouse.status import RunLine, Status

ROW = "{:<10}  {:<16}  {:<9}  {:>12}  {:>6}  {}"
NOTE_WIDTH = 60


@click.command("status")
@options.warehouse_or_site
@click.option(
    "--date", type=options.Date(), help="The night to ask about. Default: today at the site."
)
def command(warehouse: Path, date: datetime.date | None) -> None:
    """List recent runs, and exit 1 if the night has no plan.

    WAREHOUSE is the file, or its site.
    """
    from crossfill.warehouse.status import read_status

    status = read_status(warehouse, date)
    lines = _verdict(status)
    if status.recent_runs:
        lines += ["", ROW.format("Night", "Started (UTC)", "Status", "Savings", "Gap", "Note")]
        lines += [_row(run) for run in status.recent_runs]
    click.echo("\n".join(lines))
    if status.current is None:
        raise SystemExit(1)


def _verdict(status: Status) -> list[str]:
    """The answer comes first, since a monitor may show only the first line."""
    current = status.current
    if current is None:
        lines = [f"{status.date} has no plan." + " It is a day off." * status.is_day_off]
    else:
        lines = [
            f"{status.date} has a plan: savings {current.savings:,.2f}, gap {current.gap:.2%}.",
            *(f"Warning: {warning}" for warning in current.warnings or ()),
        ]
    newest = next(iter(status.runs_of_night), None)
    if newest is None or newest.status == "succeeded":
        return lines
    if newest.status == "running":
        return [*lines, "A run for it is under way."]
    if newest.status == "waiting":
        return [
            *lines,
            "A new plan is waiting beside the file. Close any connection that can write to it, "
            "and see that the disk has room for a second copy. Then repeat `crossfill run`, "
            "which publishes the plan without solving again.",
        ]
    return [*lines, f"Its last run ended as {newest.status}: {newest.error}"]


def _row(run: RunLine) -> str:
    if run.status != "succeeded":
        note = textwrap.shorten(run.error or "", NOTE_WIDTH, placeholder=" ...")
    elif not run.is_current:
        note = "replaced by a rerun"
    else:
        count = len(run.warnings or ())
        note = f"{count} warning{'s' * (count > 1)}" if count else ""
    return ROW.format(
        str(run.business_date or "unknown"),
        f"{run.started_at:%Y-%m-%d %H:%M}",
        run.status,
        "" if run.savings is None else f"{run.savings:,.2f}",
        "" if run.gap is None else f"{run.gap:.2%}",
        note,
    ).rstrip()
