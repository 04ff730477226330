"""The steps from a night's files to its verified result."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from crossfill import history, intake, pipeline, verifier
from crossfill.errors import InputError
from crossfill.intake import arrival
from crossfill.night.inputs import NightInputs
from crossfill.night.parts import Part, split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.night.result import NightResult
from crossfill.planner import Solution
from crossfill.schemas.settings import Settings
from crossfill.tasks.retries import ChangedWhileReadError
from crossfill.tasks.step import step


@step("wait for extracts")
def wait_for_extracts(
    site: Path, date: datetime.date, deadline: float, settings: Settings
) -> list[str]:
    """Wait until the night's own files are there and have stopped growing."""
    settle_seconds = settings.schedule.settle_seconds
    return arrival.wait_for_extracts(site, date, deadline, settle_seconds, settings)


@step("ingest")
def ingest(site: Path, date: datetime.date | None, settings: Settings | None) -> intake.RawNight:
    """Read a night, or the newest. What was read of a file that changed meanwhile is dropped."""
    night = date or max(intake.extract_dates(site, settings), default=datetime.date.min)
    before = arrival.look(site, night, settings)
    try:
        raw = intake.ingest(site, date, settings)
    except InputError:
        _refuse_changes(before, arrival.look(site, night, settings))
        raise
    _refuse_changes(before, arrival.look(site, raw.business_date, settings))
    return raw


def _refuse_changes(before: arrival.Delivery, after: arrival.Delivery) -> None:
    if changed := after.changed_since(before):
        raise ChangedWhileReadError(
            f"{changed} changed while being read. Run again once the export has finished."
        )


@step("validate")
def validate(raw: intake.RawNight) -> NightInputs:
    """Check every table against its Pandera schema, and set bad rows aside."""
    return intake.validate(raw)


@step("compare with history")
def compare_with_history(inputs: NightInputs, warehouse: Path, accept_unusual: bool) -> NightInputs:
    """Note what is far from the nights before. Repeated orders stop the run."""
    return history.compare_with_history(inputs, warehouse, accept_unusual)


@step("compute surplus and shortage")
def compute_surplus_and_shortage(inputs: NightInputs) -> pl.DataFrame:
    """Set each position's orders against its stock."""
    return compute_positions(inputs)


@step("split by region")
def split_by_region(inputs: NightInputs, positions: pl.DataFrame) -> list[Part]:
    """Make one problem of each group of DCs that usable lanes join."""
    return split_into_parts(inputs, positions)


@step("verify")
def verify(
    inputs: NightInputs,
    positions: pl.DataFrame,
    parts: Sequence[Part],
    solutions: Sequence[Solution],
    warnings: Sequence[str] = (),
) -> NightResult:
    """Join the parts' plans, then check every rule and cost from the inputs alone."""
    inputs = replace(inputs, warnings=(*inputs.warnings, *warnings))
    result = pipeline.assemble(inputs, positions, parts, solutions)
    verifier.verify(result)
    return result
