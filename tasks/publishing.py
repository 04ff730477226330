"""The steps that hand a verified plan to its users."""

import datetime
from pathlib import Path

from crossfill import report, warehouse
from crossfill.errors import describe
from crossfill.night.result import NightResult
from crossfill.places import Places
from crossfill.tasks.step import step


@step("load")
def load(run: warehouse.Run, result: NightResult) -> None:
    """Make the plan its night's current one in the warehouse, whole or not at all."""
    run.publish(result)


@step("load waiting plans")
def load_waiting_plans(path: Path) -> list[datetime.date]:
    """Publish the plans that earlier runs solved, but could not write to the warehouse."""
    return warehouse.catch_up(path)


@step("report")
def write_report(places: Places, date: datetime.date) -> Path:
    """Write the night and its history as one HTML page."""
    report.write_report(places.warehouse, date, places.report(date))
    return places.report(date)


def try_report(places: Places, date: datetime.date, problems: list[str]) -> Path | None:
    """Write the report. If that fails, the plan stands and `problems` says so."""
    try:
        return write_report(places, date)
    except Exception as error:
        problems.append(
            f"The plan is published, but its report failed: {describe(error).rstrip('.')}. "
            "`crossfill report` writes it again."
        )
        return None
