"""Runs one solver in a process of its own, and watches its time and memory."""

import contextlib
import multiprocessing
import time
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection

import polars as pl
import psutil

from benchmarks.planner.contestant import compete
from benchmarks.planner.results import Run
from crossfill.night.inputs import NightInputs
from crossfill.night.positions import compute_positions
from crossfill.night.terms import priced_items

SAMPLE_SECONDS = 0.1
EXIT_SECONDS = 2


@dataclass(frozen=True)
class Allowance:
    """What a solver gets."""

    time_limit: float
    cores: int
    grace_seconds: float
    memory_cap_bytes: float


def measure(inputs: NightInputs, changes: list[str], solver: str, allowance: Allowance) -> Run:
    """Plan the night once. A process that overruns its time or its memory is killed."""
    planner = inputs.settings.planner.model_copy(
        update={"time_limit_seconds": allowance.time_limit, "cores": allowance.cores}
    )
    inputs = replace(inputs, settings=inputs.settings.model_copy(update={"planner": planner}))
    short = compute_positions(inputs).join(priced_items(inputs), on="sku")
    run = Run(
        *(inputs.site_name, inputs.business_date.isoformat(), changes, solver),
        *(allowance.time_limit, allowance.cores, len(inputs.dcs), len(inputs.items)),
        baseline_cost=short.select(pl.col("shortage_before").dot("penalty")).item(),
    )
    context = multiprocessing.get_context("spawn")
    inbox, outbox = context.Pipe(duplex=False)
    child = context.Process(target=compete, args=(inputs, solver, outbox))
    child.start()
    outbox.close()
    process = psutil.Process(child.pid)
    try:
        if _watch(run, process, inbox, allowance):
            child.join(EXIT_SECONDS)
    finally:
        for member in _family(process):
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        child.join()
        inbox.close()
    return run


def _watch(run: Run, process: psutil.Process, inbox: Connection, allowance: Allowance) -> bool:
    """Fill in the run from the child's messages. False if the child must be killed."""
    started = None
    while True:
        try:
            message = inbox.recv() if inbox.poll(SAMPLE_SECONDS) else None
        except EOFError:
            run.note = "crashed"
            return False
        if isinstance(message, dict):
            vars(run).update(message)
            return True
        if message == "ready":
            started = time.monotonic()
        if started is None:
            continue
        run.seconds = time.monotonic() - started
        run.peak_bytes = max(run.peak_bytes, _resident_bytes(process))
        if isinstance(message, float):
            run.seconds, started = message, None
        elif run.peak_bytes > allowance.memory_cap_bytes:
            run.note = "killed at the memory cap"
            return False
        elif run.seconds > allowance.time_limit + allowance.grace_seconds:
            run.note = "killed for overrunning"
            return False


def _family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.NoSuchProcess:
        return []


def _resident_bytes(process: psutil.Process) -> int:
    total = 0
    for member in _family(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total
