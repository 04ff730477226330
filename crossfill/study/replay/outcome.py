"""A replayed run of nights, and its figures."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from crossfill.night.result import Kpis
from crossfill.planner.solution import relative_gap
from crossfill.report.formats import count
from crossfill.study.replay.policy import Units

SUMMED = (
    *("trucking_cost", "handling_cost", "shortage_cost", "holding_cost", "operating_cost"),
    *("total_cost", "baseline_cost", "savings", "lower_bound"),
)
LOOSE_GAP = 0.02
LOOSE_GAP_WITH_TOURS = 0.25
"""The bound for tours is weaker, so a wide gap says less about the plans."""


@dataclass(frozen=True)
class ReplayedNight:
    """A night's figures. Stock and backlog are those of the morning, after the delivery."""

    business_date: datetime.date
    kpis: Kpis
    trucks: int
    demand: int
    orders: int
    stock_units: int
    stock_value: float
    backlog_units: int
    solver_faults: tuple[str, ...]
    why_empty: str | None
    sends_cut: int
    """The overrides' sends that the replay's stock could not meet in full."""


@dataclass(frozen=True)
class Replay:
    """A run of nights, and its account of units."""

    nights: list[ReplayedNight]
    units: Units

    def figures(self) -> dict[str, Any]:
        """Costs and trucks summed, fill rates over all units or orders, and stock averaged."""
        nights = self.nights
        figures: dict[str, Any] = {
            name: math.fsum(getattr(night.kpis, name) for night in nights) for name in SUMMED
        }
        figures["gap"] = relative_gap(figures["operating_cost"], figures["lower_bound"])
        for kind, weight in (("item", "demand"), ("order", "orders")):
            for name in (f"{kind}_fill_rate_before", f"{kind}_fill_rate_after"):
                rates = [(getattr(night.kpis, name), getattr(night, weight)) for night in nights]
                figures[name] = _pooled([pair for pair in rates if pair[0] is not None])
        figures["trucks"] = sum(night.trucks for night in nights)
        for name in ("stock_units", "stock_value", "backlog_units"):
            figures[f"average_{name}"] = math.fsum(getattr(n, name) for n in nights) / len(nights)
        return figures

    def to_json(self) -> dict[str, Any]:
        return self.figures() | {"units": asdict(self.units)}


def _pooled(rates: list[tuple[float, int]]) -> float | None:
    total = sum(weight for _, weight in rates)
    if not total:
        return 1.0 if rates else None
    return math.fsum(rate * weight for rate, weight in rates) / total


def planning_warnings(replays: Sequence[Replay], max_stops: int) -> list[str]:
    """What makes the replays' costs less than sure."""
    faults = {
        night.business_date: night.solver_faults[0]
        for replay in replays
        for night in replay.nights
        if night.solver_faults
    }
    warnings = []
    if faults:
        date = min(faults)
        others = f" The solver was lost on {len(faults)} nights in all." if len(faults) > 1 else ""
        warnings.append(f"{date}: {faults[date]}{others}")
    if cut := {n.business_date for replay in replays for n in replay.nights if n.sends_cut}:
        warnings.append(
            f"On {count(len(cut), 'night')}, first on {min(cut)}, an override sends more than the "
            "replay's stock allows. It was cut to what could leave."
        )
    gap = max((each.figures()["gap"] for each in replays), default=0)
    if gap > (LOOSE_GAP if max_stops == 2 else LOOSE_GAP_WITH_TOURS):
        warnings.append(
            f"Operating costs may be up to {gap:.1%} above the best possible, which would "
            "understate cross filling. Raise --time-limit to narrow that."
        )
    return warnings
