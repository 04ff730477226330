"""Plans one night under several settings."""

import datetime
import itertools
import json
import math
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from crossfill.errors import InputError
from crossfill.intake import load_settings, override_settings, read_night
from crossfill.night.inputs import NightInputs
from crossfill.pipeline import plan_night
from crossfill.schemas.settings import Settings
from crossfill.study.progress_line import OnProgress, silently
from crossfill.study.runner import Outcome

MOST_SCENARIOS = 500
WORDS = {"true": True, "false": False, "none": None}


@dataclass(frozen=True)
class Scenario:
    """The settings that were changed, and the night's plan under them."""

    changes: dict[str, Any]
    outcome: Outcome

    @property
    def values(self) -> list[str]:
        """The changed settings' values as they are written."""
        return [spelled(value) for value in self.changes.values()]

    def __str__(self) -> str:
        return _described(self.changes)


@dataclass(frozen=True)
class Comparison:
    """A night's scenarios, in the order in which they were asked for."""

    site_name: str
    business_date: datetime.date
    scenarios: list[Scenario]
    warnings: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "business_date": self.business_date.isoformat(),
            "scenarios": [
                {
                    "set": s.changes,
                    "kpis": asdict(s.outcome.kpis),
                    "truck_count": s.outcome.trucks,
                    "tour_count": s.outcome.tours,
                }
                for s in self.scenarios
            ],
            "warnings": list(self.warnings),
        }


def spelled(value: Any) -> str:
    """A setting's value as `--set` takes it."""
    if value is None or isinstance(value, str):
        return "none" if value is None else value
    return json.dumps(value, default=str)


def _described(changes: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={spelled(value)}" for name, value in changes.items())


@contextmanager
def _naming(changes: Mapping[str, Any]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"With {_described(changes)}: {error}") from error


def _refuse_void_settings(night: NightInputs, changes: Mapping[str, Any]) -> None:
    for name in ("trucks.volume", "trucks.weight"):
        if name in changes and len(night.fleet):
            raise InputError(
                f"--set {name} would change nothing: the site's fleet table gives each truck's "
                "size. To try other trucks, change that table in a copy of the site."
            )


def parse_variations(assignments: Sequence[str]) -> dict[str, list[Any]]:
    """From `section.key=a,b,c` to values. They are TOML, bare text, or `none` to unset."""
    variations: dict[str, list[Any]] = {}
    for assignment in assignments:
        name, _, text = (part.strip() for part in assignment.partition("="))
        values = _toml_values(text) or [_value(word.strip()) for word in text.split(",")]
        if not name or not text:
            raise InputError(
                f"--set {assignment}: write a setting and its values, like trucks.window_hours=4,5"
            )
        if name in variations:
            raise InputError(f"--set names {name} twice. List its values once, with commas.")
        variations[name] = values
    return variations


def _toml_values(text: str) -> list[Any] | None:
    try:
        return tomllib.loads(f"values = [{text}]")["values"]
    except tomllib.TOMLDecodeError:
        return None


def _value(word: str) -> Any:
    if word.lower() in WORDS:
        return WORDS[word.lower()]
    if values := _toml_values(word):
        return values[0]
    with suppress(ValueError):
        return float(word) if "." in word else word
    return word


def looseness(settings: Settings) -> tuple[float, ...]:
    """A key that sorts settings after all that are tighter or dearer, and no looser, than they."""
    costs, trucks, planner = settings.costs, settings.trucks, settings.planner
    lanes = settings.lanes.model_dump() if settings.lanes else {}
    return (
        *(trucks.window_hours, trucks.max_stops, trucks.volume or 0, trucks.weight or math.inf),
        *(value if name == "km_per_hour" else -value for name, value in lanes.items()),
        *(planner.cross_region, planner.allow_chains),
        *(-costs.truck_cost_multiplier, -costs.shortage_rate_multiplier, -costs.handling_per_unit),
        *(-costs.holding_rate_per_year, planner.time_limit_seconds, -planner.target_gap),
    )


def plan_scenarios(
    nights: Sequence[NightInputs], grid: Sequence[Mapping[str, Any]], on_progress: OnProgress
) -> list[Outcome]:
    """Plan the tightest first, and start each from all plans so far, so that none is dearer."""
    outcomes: dict[int, Outcome] = {}
    for number in sorted(range(len(nights)), key=lambda number: looseness(nights[number].settings)):
        on_progress("Planning scenarios", len(outcomes), len(nights))
        starts = [outcome.plan for outcome in outcomes.values()]
        with _naming(grid[number]):
            outcomes[number] = Outcome.of(plan_night(nights[number], starts=starts))
    return [outcomes[number] for number in range(len(nights))]


def compare(
    site: Path,
    date: datetime.date | None,
    variations: Mapping[str, Sequence[Any]],
    time_limit: float | None = None,
    on_progress: OnProgress = silently,
) -> Comparison:
    """Plan every combination of the values. Each reads the night anew, before any is planned."""
    if (size := math.prod(map(len, variations.values()))) > MOST_SCENARIOS:
        raise InputError(f"That makes {size:,} scenarios. Ask for at most {MOST_SCENARIOS}.")
    grid = [dict(zip(variations, v, strict=True)) for v in itertools.product(*variations.values())]
    base = load_settings(site).with_time_limit(time_limit)
    settings = [override_settings(base, changes) for changes in grid]
    nights: list[NightInputs] = []
    for changes, changed in zip(grid, settings, strict=True):
        on_progress("Reading the night", len(nights), size)
        with _naming(changes):
            nights.append(read_night(site, date, changed))
        _refuse_void_settings(nights[-1], changes)
        date = nights[0].business_date
    outcomes = plan_scenarios(nights, grid, on_progress)
    warnings = [warning for night in nights for warning in night.warnings]
    warnings += [fault for outcome in outcomes for fault in outcome.solver_faults]
    scenarios = [Scenario(*pair) for pair in zip(grid, outcomes, strict=True)]
    first = nights[0]
    return Comparison(first.site_name, first.business_date, scenarios, (*dict.fromkeys(warnings),))
