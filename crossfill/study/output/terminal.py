"""What the study commands show on standard error and standard output."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from crossfill.study.progress_line import OnProgress, log_progress


class Study(Protocol):
    """The result of `compare`, `simulate` or `tune`."""

    @property
    def warnings(self) -> Sequence[str]: ...

    def to_json(self) -> dict[str, Any]: ...


@contextmanager
def shown_progress() -> Iterator[OnProgress]:
    """Yield a callback that keeps one bar on a terminal, and writes a few lines to a log."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield log_progress(lambda line: print(line, file=sys.stderr, flush=True))
        return
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total
        )


def print_result(study: Study, summary: object, as_json: bool) -> None:
    """Print the warnings to standard error, then the JSON or the summary."""
    for warning in study.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(study.to_json(), default=str) if as_json else summary)
