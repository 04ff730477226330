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
MOST_ALERTS = 3


@click.command("status")
@options.warehouse_or_site
@click.option(
    "--date", type=options.Date(), help="The night to ask about. Default: today at the site."
)
def command(warehouse: Path, date: datetime.date | None) -> None:
    """List recent runs, and exit 1 if the night has no plan.

    WAREHOUSE is the file, or its site.
    """
    from crossfill.alerts.undelivered import kept_alerts
    from crossfill.warehouse.status import read_status

    status = read_status(warehouse, date)
    lines = _verdict(status)
    lines += [f"Warning: {kept}" for kept in kept_alerts(warehouse)[-MOST_ALERTS:]]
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
            f"It was released to the docks at {current.released_at:%Y-%m-%d %H:%M} UTC."
            if current.released_at
            else "It is a draft: `crossfill release` hands it to the docks.",
            *(f"Warning: {warning}" for warning in current.warnings or ()),
        ]
    newest = next(iter(status.runs_of_night), None)
    if newest is None or newest.status == "succeeded":
        return lines
    if newest.status == "running":
        return [*lines, "A run for it is under way."]
    if newest.status == "waiting" and current and current.released_at and not newest.may_replace:
        return [*lines, "A newer plan is waiting beside the file, and will not replace it."]
    if newest.status == "waiting":
        return [
            *lines,
            "A new plan is waiting beside the file. Close any connection that can write to it, "
            "and see that the disk has room. Then repeat `crossfill run`, "
            "which publishes the plan without solving again.",
        ]
    return [*lines, f"Its last run ended as {newest.status}: {newest.error}"]


def _row(run: RunLine) -> str:
    if run.status != "succeeded":
        note = textwrap.shorten(run.error or "", NOTE_WIDTH, placeholder=" ...")
    elif not run.is_current:
        note = "released, then replaced" if run.released_at else "replaced by a rerun"
    else:
        count = len(run.warnings or ())
        notes = ["released"] if run.released_at else []
        note = ", ".join(notes + [f"{count} warning{'s' * (count > 1)}"] * bool(count))
    return ROW.format(
        str(run.business_date or "unknown"),
        f"{run.started_at:%Y-%m-%d %H:%M}",
        run.status,
        "" if run.savings is None else f"{run.savings:,.2f}",
        "" if run.gap is None else f"{run.gap:.2%}",
        note,
    ).rstrip()
