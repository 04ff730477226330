"""The nightly flow: from a site's extracts to a verified plan in the warehouse."""

import datetime
from pathlib import Path
from typing import Any

from prefect import State, flow, get_run_logger
from prefect.states import Completed

from crossfill.alerts.degradations import degradations
from crossfill.alerts.message import Alert
from crossfill.errors import InputError
from crossfill.flows.attempt.hooks import alert_on_end, mark_dead_run
from crossfill.flows.attempt.logs import connect_logs, log_progress
from crossfill.flows.attempt.recording import publish, recorded_run
from crossfill.flows.attempt.request import Request, Seconds, current_request
from crossfill.flows.attempt.watching import Published, current_watcher
from crossfill.intake import load_settings
from crossfill.night.result import NightResult
from crossfill.redaction import redact
from crossfill.tasks import alerting, night
from crossfill.tasks.artifacts import try_artifacts
from crossfill.tasks.cluster import open_cluster
from crossfill.tasks.publishing import load, load_waiting_plans, try_report
from crossfill.tasks.solving import solve_parts, start_solving
from crossfill.warehouse import Run


@flow(
    name="nightly",
    flow_run_name=lambda: current_request().name,
    persist_result=False,
    on_failure=[alert_on_end],
    on_crashed=[alert_on_end, mark_dead_run],
    on_cancellation=[mark_dead_run],
)
def nightly(
    site: Path,
    date: datetime.date | None = None,
    warehouse: Path | None = None,
    time_limit: Seconds | None = None,
    replace: bool = False,
    accept_unusual: bool = False,
) -> State[Any]:
    """Plan a night's trucks and publish them.

    Args:
        site: The site's folder.
        date: The business date. By default, the date at the site when the run was scheduled.
        warehouse: The DuckDB file. By default, warehouse.duckdb in the site's folder.
        time_limit: Seconds for planning. By default, the site's planner.time_limit_seconds.
        replace: Replace a plan that was released to the docks.
        accept_unusual: Go on past extracts that are unlike those of earlier nights.
    """
    connect_logs()
    request = current_request()
    places, run_id, result = request.places, None, None
    alerting.tell_of_earlier_runs(places)
    if request.is_day_off:
        return Completed(name="DayOff", message=f"{request.date} is in schedule.days_off.")
    problems: list[str] = []
    if was_waiting := request.has_waiting_plan():
        publish(request, lambda: load_waiting_plans(places.warehouse))
    if request.date and was_waiting and request.is_published():
        date = request.date
    else:
        with recorded_run(places, request.date, request.settings, replace=replace) as run:
            result = verified = _plan(request, run, accept_unusual, problems)
            publish(request, lambda: load(run, verified))
        date, run_id = result.inputs.business_date, run.run_id
        problems += degradations(result)
    published = current_watcher().published = Published(date, result, None, problems)
    published.report = try_report(places, date, problems)
    if result:
        try_artifacts(result)
        for warning in result.warnings:
            get_run_logger().warning(warning)
    message = f"Published {date} in {places.warehouse}."
    if problems:
        alerting.send(Alert("degraded", places.site_name, date, tuple(problems), run_id), places)
        return Completed(name="Degraded", message=redact(" ".join([message, *problems])))
    return Completed(message=message)


def _plan(request: Request, run: Run, accept_unusual: bool, problems: list[str]) -> NightResult:
    site, date, settings = request.places.site, request.date, request.settings
    if request.deadline is not None:
        settings = settings or load_settings(site)
        if date is None:
            raise InputError("crossfill.toml changed while the run began. Retry the run.")
        problems += night.wait_for_extracts(site, date, request.deadline, settings)
    raw = night.ingest(site, None if request.is_newest else date, settings)
    run.describe(raw.business_date, raw.settings, raw.file_hashes)
    inputs = night.validate(raw)
    del raw
    inputs = night.compare_with_history(inputs, request.places.warehouse, accept_unusual)
    positions = night.compute_surplus_and_shortage(inputs)
    parts = night.split_by_region(inputs, positions)
    on_progress = current_watcher().on_progress or log_progress()
    with (
        open_cluster(inputs.settings, problems) as cluster,
        start_solving(inputs, parts, cluster, on_progress) as solving,
    ):
        solutions, faults = solve_parts(solving, parts)
    problems += faults
    return night.verify(inputs, positions, parts, solutions, problems)
