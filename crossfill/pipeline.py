"""The steps from validated inputs to a verified result, free of Prefect."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from crossfill.explain.order_fill import order_fill_rates
from crossfill.night.inputs import NightInputs
from crossfill.night.kpis import compute_kpis
from crossfill.night.merging import merge_solutions
from crossfill.night.parts import Part, split_into_parts
from crossfill.night.positions import apply_shipments, compute_positions
from crossfill.night.result import NightResult, Plan
from crossfill.planner import Options, Planning, Progress, Solution
from crossfill.verifier import verify

PREPARING_SHARE = 0.1
"""The most of the time limit that splitting the night may take from the planner."""


def planner_options(inputs: NightInputs) -> Options:
    """The planner's share of the settings."""
    planner = inputs.settings.planner
    return Options(planner.time_limit_seconds, planner.target_gap, planner.cores)


def assemble(
    inputs: NightInputs,
    positions: pl.DataFrame,
    parts: Sequence[Part],
    solutions: Sequence[Solution],
) -> NightResult:
    """Join the parts' solutions into the night's result. It is not yet verified."""
    plan, outcomes = merge_solutions(parts, solutions)
    positions = apply_shipments(positions, plan.shipments)
    order_fill = order_fill_rates(inputs.orders, positions)
    kpis = compute_kpis(inputs, plan, positions, outcomes, order_fill)
    return NightResult(inputs, plan, positions, kpis, outcomes)


def plan_night(
    inputs: NightInputs,
    *,
    starts: Sequence[Plan] = (),
    on_progress: Callable[[Progress], None] | None = None,
) -> NightResult:
    """Plan and verify a night. It costs no more than any of `starts` that its rules allow."""
    began, options = time.monotonic(), planner_options(inputs)
    positions = compute_positions(inputs)
    parts = split_into_parts(inputs, positions, starts)
    spent = min(time.monotonic() - began, PREPARING_SHARE * options.time_limit_seconds)
    options = replace(options, time_limit_seconds=options.time_limit_seconds - spent)
    with Planning([part.problem for part in parts], options, on_progress) as job:
        solutions = [job.solution(number) for number in range(len(parts))]
    result = assemble(inputs, positions, parts, solutions)
    verify(result)
    return result
