"""Which nights need no planning, because their files and settings are unchanged."""

from __future__ import annotations

import datetime
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.recorded_settings import recorded_settings
from crossfill.warehouse.writing import outbox

if TYPE_CHECKING:
    from crossfill.schemas.settings import Settings


@dataclass(frozen=True)
class Source:
    """What a night's newest plan was made from, as JSON."""

    file_hashes: str
    settings: str
    waiting: bool


@dataclass(frozen=True)
class KnownNights:
    """The newest plan of each night, in the warehouse or waiting beside it."""

    sources: Mapping[datetime.date, Source]
    released: frozenset[datetime.date]
    """The nights whose current plan is with the docks."""

    def is_published(
        self, date: datetime.date, file_hashes: Mapping[str, str], settings: Settings
    ) -> bool:
        """Whether the night's current plan was made from these files and settings."""
        return self._matches(date, file_hashes, settings) and not self.sources[date].waiting

    def is_waiting(
        self, date: datetime.date, file_hashes: Mapping[str, str], settings: Settings
    ) -> bool:
        """Whether a plan made from these files and settings only needs `catch_up`."""
        return self._matches(date, file_hashes, settings) and self.sources[date].waiting

    def _matches(
        self, date: datetime.date, file_hashes: Mapping[str, str], settings: Settings
    ) -> bool:
        from crossfill.schemas.settings.operations import OperationsSettings

        source = self.sources.get(date)
        if source is None or json.loads(source.file_hashes) != dict(file_hashes):
            return False

        def shaping_the_plan(text: str) -> Settings:
            # Parsed afresh, so that a setting added by a later release counts at its default.
            sections = json.loads(text)
            sections["planner"].pop("cores", None)
            sections.get("validation", {}).pop("unusual", None)
            for name in OperationsSettings.model_fields:
                sections.pop(name, None)
            return type(settings).model_validate_json(json.dumps(sections))

        try:
            return shaping_the_plan(source.settings) == shaping_the_plan(
                recorded_settings(settings)
            )
        except ValueError:
            return False


def known_nights(path: Path | str) -> KnownNights:
    """Read what each night was planned from. A warehouse that does not exist yet knows none."""
    path = Path(path).resolve()
    waiting = [attempt for attempt in outbox.read_attempts(path) if attempt.status == "waiting"]
    rows = []
    if path.exists():
        with open_for_reading(path) as db:
            rows = db.execute(
                """SELECT business_date, file_hashes, settings, released_at
                FROM _crossfill.current_plans
                JOIN _crossfill.plans USING (business_date, plan_id)
                JOIN _crossfill.runs USING (business_date, run_id)
                LEFT JOIN _crossfill.releases USING (plan_id)"""
            ).fetchall()
    sources = {date: Source(hashes, settings, False) for date, hashes, settings, _ in rows}
    released = frozenset(date for date, *_, released_at in rows if released_at)
    for attempt in waiting:
        if attempt.date in released and not attempt.may_replace:
            continue  # It will be refused.
        if attempt.date and attempt.file_hashes and attempt.settings:
            sources[attempt.date] = Source(attempt.file_hashes, attempt.settings, True)
    return KnownNights(sources, released)
