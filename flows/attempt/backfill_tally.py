"""Keeps count of a backfill's nights, and says how each ends."""

import datetime
import logging
import textwrap
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from crossfill.errors import CrossfillError, InputError, describe
from crossfill.night.result import Kpis

logger = logging.getLogger(__name__)

MOST_DATES = 3


@dataclass
class Tally:
    """What has become of each night so far."""

    dates: list[datetime.date]
    published: list[datetime.date] = field(default_factory=list)
    unchanged: list[datetime.date] = field(default_factory=list)
    released: list[datetime.date] = field(default_factory=list)
    """Changed, but left as they are, since their plans are with the docks."""
    waiting: dict[datetime.date, dict[str, str]] = field(default_factory=dict)
    """Solved, but kept out of the warehouse by a process that holds it: their files' hashes."""
    failed: dict[datetime.date, CrossfillError] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    """Of the cluster and the reports."""
    nights_by_problem: dict[str, list[datetime.date]] = field(default_factory=dict)
    report: Path | None = None
    is_finished: bool = False

    @property
    def problems(self) -> list[str]:
        """Why the backfill counts as degraded. What many nights share takes one line."""
        shared = self.nights_by_problem.items()
        return [f"{_in_brief(dates)}: {problem}" for problem, dates in shared] + self.faults

    def note_unchanged(self, date: datetime.date) -> None:
        self.unchanged.append(date)
        self._say(date, "unchanged, skipped")

    def note_released(self, date: datetime.date) -> None:
        self.released.append(date)
        self._say(date, "changed, but its plan is released: skipped")

    def note_published(self, date: datetime.date, kpis: Kpis) -> None:
        self.published.append(date)
        self._say(date, f"published: savings {kpis.savings:,.2f}, gap {kpis.gap:.2%}")

    def note_waiting(self, date: datetime.date, file_hashes: dict[str, str]) -> None:
        self.waiting[date] = file_hashes
        self._say(date, "solved, and waiting for the warehouse")

    def note_failed(self, date: datetime.date, error: Exception) -> None:
        # Only the message is kept: a traceback would keep the night's tables alive.
        kind = InputError if isinstance(error, InputError) else CrossfillError
        self.failed[date] = kind(describe(error))
        self._say(date, "failed")

    def note_problems(self, date: datetime.date, problems: list[str]) -> None:
        for problem in dict.fromkeys(problems):
            self.nights_by_problem.setdefault(problem, []).append(date)

    def raise_failures(self) -> None:
        """List the failed nights in one error, which is bad input only if all of them are."""
        if not self.failed:
            return
        nights = defaultdict(list)
        for date, error in sorted(self.failed.items()):
            nights[str(error)].append(str(date))
        lines = [f"{len(self.failed)} of {len(self.dates)} nights failed."]
        for message, dates in nights.items():
            lines += [f"{', '.join(dates)}:", textwrap.indent(message, "  ")]
        is_bad_input = all(isinstance(error, InputError) for error in self.failed.values())
        raise (InputError if is_bad_input else CrossfillError)("\n".join(lines))

    def _say(self, date: datetime.date, outcome: str) -> None:
        ends = (self.published, self.unchanged, self.released, self.waiting, self.failed)
        logger.info("[%d/%d] %s %s", sum(map(len, ends)), len(self.dates), date, outcome)


def _in_brief(dates: list[datetime.date]) -> str:
    if len(dates) <= MOST_DATES:
        return ", ".join(map(str, dates))
    return f"{len(dates):,} nights from {min(dates)} to {max(dates)}"
