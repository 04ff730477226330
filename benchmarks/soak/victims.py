"""Starts a command in a process of its own, and sees that nothing outlives it."""

import datetime
import multiprocessing
import os
import pickle
import sys
import time
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil

from crossfill.cli import main
from crossfill.errors import CrossfillError
from crossfill.warehouse import begin_run

GRACE_SECONDS = 5
PRELOADED = (
    *("benchmarks.soak.__main__", "crossfill.warehouse.writing.stored_rows"),
    *("pyarrow.parquet", "pyarrow.dataset"),
)


def start(arguments: list[str], folder: Path, *, prefect: bool) -> BaseProcess:
    """Run `crossfill ARGUMENTS`. Without Prefect, `run` publishes a plan that is in `folder`."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(list(PRELOADED))
    process = context.Process(target=_command, args=(arguments, folder, prefect))
    process.start()
    return process


def plan_file(folder: Path, date: datetime.date | str) -> Path:
    """Where a night's result waits for a `run` without Prefect."""
    return folder / f"{date}.pickle"


def _command(arguments: list[str], folder: Path, prefect: bool) -> None:
    os.setsid()
    with (folder / "command.log").open("w") as log:
        os.dup2(log.fileno(), sys.stdout.fileno())
        os.dup2(log.fileno(), sys.stderr.fileno())
    if arguments[0] != "run":
        sys.argv[1:] = arguments
        main()
    elif prefect:
        os.environ["PREFECT_HOME"] = str(folder / "prefect")
        os.execv(sys.executable, [sys.executable, "-m", "crossfill", *arguments])
    else:
        date, path = (arguments[arguments.index(flag) + 1] for flag in ("--date", "--warehouse"))
        result = pickle.loads(plan_file(folder, date).read_bytes())
        try:
            with begin_run(path, "site", result.inputs.business_date, replace=True) as run:
                run.publish(result)
        except CrossfillError as error:
            sys.exit(str(error))


def kill(process: BaseProcess) -> None:
    """Kill it, and wait for its known descendants and for any that were born in its session."""
    descendants = []
    with suppress(psutil.NoSuchProcess):
        descendants = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.join()
    deadline = time.monotonic() + GRACE_SECONDS
    while left := _alive(process.pid, descendants):
        if time.monotonic() > deadline:
            for survivor in left:
                with suppress(psutil.NoSuchProcess):
                    survivor.kill()
            sys.exit(f"These outlived the run: {list(left.values())}")
        time.sleep(0.1)


def _alive(session: int | None, known: list[psutil.Process]) -> dict[psutil.Process, list[str]]:
    left = {}
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            started_by_run = process in known or os.getsid(process.pid) == session
            if started_by_run and process.status() != psutil.STATUS_ZOMBIE:
                left[process] = process.cmdline()
    return left
