"""Lets the command that called a flow follow it, since a flow's parameters are only data."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from crossfill.flows.attempt.backfill_tally import Tally
from crossfill.night.result import NightResult
from crossfill.planner import Progress


@dataclass
class Published:
    """A night that is in the warehouse."""

    date: datetime.date
    result: NightResult | None
    """None if an earlier run solved it."""
    report: Path | None = None
    problems: list[str] = field(default_factory=list)
    """Why the run counts as degraded."""


@dataclass
class Watcher:
    """What a caller wants to hear, and what it knows even if the server is lost afterwards."""

    on_progress: Callable[[Progress], None] | None = None
    published: Published | None = None
    tally: Tally | None = None
    is_failure_posted: bool = False


_watcher: ContextVar[Watcher] = ContextVar("watcher")


def current_watcher() -> Watcher:
    """The caller's watcher, or one that nobody reads."""
    return _watcher.get(Watcher())


@contextmanager
def watching(on_progress: Callable[[Progress], None] | None = None) -> Iterator[Watcher]:
    """Follow the flows that are called in this block."""
    token = _watcher.set(watcher := Watcher(on_progress))
    try:
        yield watcher
    finally:
        _watcher.reset(token)
