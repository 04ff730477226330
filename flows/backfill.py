"""The backfill flow: a range of nights, of which only the new and the changed are planned."""

import datetime
from collections import deque
from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from prefect import flow

from crossfill.alerts.degradations import degradations
from crossfill.alerts.message import Alert
from crossfill.errors import CrossfillError, InputError
from crossfill.flows.attempt.backfill_tally import Tally
from crossfill.flows.attempt.hooks import alert_on_end, mark_dead_run
from crossfill.flows.attempt.logs import connect_logs
from crossfill.flows.attempt.recording import recorded_run
from crossfill.flows.attempt.request import Seconds, name_of_range
from crossfill.flows.attempt.watching import current_watcher
from crossfill.intake import hash_files, load_settings
from crossfill.places import Places
from crossfill.schemas.settings import Settings
from crossfill.study.past_nights import dates_between
from crossfill.tasks import alerting, night
from crossfill.tasks.cluster import Cluster, open_cluster
from crossfill.tasks.publishing import load, load_waiting_plans, try_report
from crossfill.tasks.solving import solve_parts, start_solving
from crossfill.warehouse import WarehouseBusyError, WarehouseError, known_nights

MOST_NIGHTS_AT_ONCE = 32
"""Each holds its tables in this process's memory while the cluster solves it."""


@flow(
    name="backfill",
    flow_run_name=name_of_range,
    persist_result=False,
    on_failure=[alert_on_end],
    on_crashed=[alert_on_end, mark_dead_run],
    on_cancellation=[mark_dead_run],
)
def backfill(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    warehouse: Path | None = None,
    time_limit: Seconds | None = None,
    replace: bool = False,
    accept_unusual: bool = False,
) -> None:
    """Plan and publish the nights in a range. A bad night fails the run, but only at its end.

    Args:
        site: The site's folder.
        first: The first night.
        last: The last night.
        warehouse: The DuckDB file. By default, warehouse.duckdb in the site's folder.
        time_limit: Seconds for each night. By default, the site's planner.time_limit_seconds.
        replace: Replace plans that were released to the docks, where files or settings changed.
        accept_unusual: Go on past extracts that are unlike those of earlier nights.
    """
    connect_logs()
    places = Places.of(site, warehouse)
    settings = load_settings(places.site).with_time_limit(time_limit)
    tally = current_watcher().tally = Tally(dates_between(places.site, first, last, settings))
    alerting.tell_of_earlier_runs(places)
    if dates := _nights_to_plan(places, settings, tally, replace):
        with open_cluster(settings, tally.faults) as cluster, ExitStack() as stack:
            width = min(cluster.slots, MOST_NIGHTS_AT_ONCE) if cluster else 1
            under_way: deque[Generator[None, None, None]] = deque()
            for date in dates:
                steps = _night(places, date, settings, cluster, tally, replace, accept_unusual)
                under_way.append(stack.enter_context(closing(steps)))
                next(steps, None)
                if len(under_way) == width:
                    next(under_way.popleft(), None)
            for steps in under_way:
                next(steps, None)
    _finish(places, settings, tally)


def _nights_to_plan(
    places: Places, settings: Settings, tally: Tally, replace: bool
) -> list[datetime.date]:
    known, dates = known_nights(places.warehouse), []
    for date in tally.dates:
        hashes = {}
        if date in known.sources:
            with suppress(InputError):  # The night's own run will record what is wrong.
                hashes = hash_files(places.site, date, settings)
        if known.is_published(date, hashes, settings):
            tally.note_unchanged(date)
        elif known.is_waiting(date, hashes, settings):
            tally.note_waiting(date, hashes)
        elif date in known.released and not replace:
            tally.note_released(date)
        else:
            dates.append(date)
    return dates


def _night(
    places: Places,
    date: datetime.date,
    settings: Settings,
    cluster: Cluster | None,
    tally: Tally,
    replace: bool,
    accept_unusual: bool,
) -> Generator[None, None, None]:
    """One night, which pauses once while it is being solved, so that the next can be started."""
    try:
        with recorded_run(places, date, settings, replace=replace, announce=False) as run:
            raw = night.ingest(places.site, date, settings)
            run.describe(file_hashes=raw.file_hashes)
            inputs = night.validate(raw)
            del raw
            if cluster is None:
                inputs = night.compare_with_history(inputs, places.warehouse, accept_unusual)
            positions = night.compute_surplus_and_shortage(inputs)
            parts = night.split_by_region(inputs, positions)
            alone = len(tally.dates) == 1
            with start_solving(inputs, parts, cluster, on_one_worker=not alone) as solving:
                yield
                solutions, faults = solve_parts(solving, parts)
            if cluster is not None:  # Only now are the nights before it in the warehouse.
                inputs = night.compare_with_history(inputs, places.warehouse, accept_unusual)
            result = night.verify(inputs, positions, parts, solutions, faults)
            tally.note_problems(date, [*faults, *degradations(result)])
            try:
                (load.with_options(retries=0) if tally.waiting else load)(run, result)
            except WarehouseBusyError:
                tally.note_waiting(date, inputs.file_hashes)
                return
        tally.note_published(date, result.kpis)
    except Exception as error:
        tally.note_failed(date, error)


def _finish(places: Places, settings: Settings, tally: Tally) -> None:
    """Publish what an analyst held back, bring the reports up to date, and tell of any trouble."""
    try:
        load_waiting_plans(places.warehouse)
        if tally.waiting:
            _count_waiting_plans(places, settings, tally)
    except WarehouseError as error:
        remedy = "The plan is kept, and the next run publishes it without solving again."
        tally.failed |= dict.fromkeys(tally.waiting, WarehouseError(f"{error} {remedy}"))
    if tally.published:
        # The newest night's trends show the others, so it gets a report even if it was skipped.
        newest = max(tally.published + tally.unchanged + tally.released)
        for date in sorted({*tally.published, newest}):
            if date == newest or places.report(date).exists():
                tally.report = try_report(places, date, tally.faults) or tally.report
    tally.is_finished = True
    if tally.problems:
        alerting.send(Alert("degraded", places.site_name, None, tuple(tally.problems)), places)
    tally.raise_failures()


def _count_waiting_plans(places: Places, settings: Settings, tally: Tally) -> None:
    """A plan that waited is refused if its night was released meanwhile, or if it was damaged."""
    known = known_nights(places.warehouse)
    for date, hashes in sorted(tally.waiting.items()):
        if known.is_published(date, hashes, settings):
            tally.published.append(date)
        elif date in known.released:
            tally.released.append(date)
        else:
            tally.failed[date] = CrossfillError(
                "Its plan was lost while it waited, and `crossfill status` says how. Repeat this."
            )
