"""Shows the library's messages in the Prefect UI, and keeps tracebacks for defects."""

import logging
from collections.abc import Callable

from prefect import get_run_logger
from prefect.context import FlowRunContext
from prefect.logging.handlers import APILogHandler

from crossfill.errors import CrossfillError
from crossfill.planner import Progress
from crossfill.tasks.prefect_internals import set_up_logging

SECONDS_BETWEEN_PROGRESS_LINES = 15.0


def connect_logs() -> None:
    """Call this at the start of a flow. A second call changes nothing."""
    set_up_logging()
    library = logging.getLogger("crossfill")
    if not any(isinstance(handler, APILogHandler) for handler in library.handlers):
        handler = APILogHandler()
        handler.addFilter(lambda record: FlowRunContext.get() is not None)
        library.addHandler(handler)
        library.setLevel(logging.INFO)
    for name in ("prefect.flow_runs", "prefect.task_runs"):
        logging.getLogger(name).addFilter(_without_foreseen_traceback)


def _without_foreseen_traceback(record: logging.LogRecord) -> bool:
    if record.exc_info and isinstance(record.exc_info[1], CrossfillError):
        record.exc_info = None
    return True


def log_progress() -> Callable[[Progress], None]:
    """A callback that writes to the flow run's log now and then, from any thread."""
    logger, next_line = get_run_logger(), 0.0

    def log(progress: Progress) -> None:
        nonlocal next_line
        if progress.seconds >= next_line:
            next_line = progress.seconds + SECONDS_BETWEEN_PROGRESS_LINES
            logger.info(str(progress))

    return log
