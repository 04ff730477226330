"""Shows on standard error how a command is going."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

from crossfill.planner.solution import Progress

SECONDS_BETWEEN_LOG_LINES = 5.0


@contextmanager
def planning_progress() -> Iterator[Callable[[Progress], None]]:
    """Yield a callback that keeps one live line on a terminal, and writes a few to a log."""
    console = Console(stderr=True, highlight=False, soft_wrap=True)
    if console.is_terminal:
        with console.status("Preparing the night") as status:
            yield lambda progress: status.update(str(progress))
        return
    next_line = 0.0

    def log(progress: Progress) -> None:
        nonlocal next_line
        if progress.seconds >= next_line:
            console.print(str(progress))
            if not progress.is_compiling:
                next_line = progress.seconds + SECONDS_BETWEEN_LOG_LINES

    yield log


@contextmanager
def history_notes() -> Iterator[None]:
    """Show what the comparison with earlier nights has to say that is no warning."""
    logger, handler = logging.getLogger("crossfill.history"), logging.StreamHandler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
