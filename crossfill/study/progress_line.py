"""How a study says how far it is."""

import time
from collections.abc import Callable

OnProgress = Callable[[str, int, int], None]
"""Takes the stage's name, the steps done and the steps in all."""

SECONDS_BETWEEN_LOG_LINES = 10.0


def silently(stage: str, done: int, total: int) -> None:
    """Report no progress."""


def log_progress(write: Callable[[str], None]) -> OnProgress:
    """Write a line when a stage begins, and now and then while it lasts."""
    last_stage, last_time = "", 0.0

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last_stage, last_time
        if stage != last_stage or time.monotonic() > last_time + SECONDS_BETWEEN_LOG_LINES:
            write(f"{stage}: {done:,} of {total:,}")
            last_stage, last_time = stage, time.monotonic()

    return report
