"""Replays nights with the planner, carrying stock forward."""

import datetime
import math
from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from crossfill.night.inputs import NightInputs
from crossfill.night.result import Kpis
from crossfill.planner.solution import relative_gap
from crossfill.study.grid import Grid, Stock
from crossfill.study.policy import Ledger, Policy, Units
from crossfill.study.progress import OnProgress
from crossfill.study.runner import Outcome, Pending, Runner

SUMMED = (
    *("trucking_cost", "handling_cost", "shortage_cost", "holding_cost", "operating_cost"),
    *("total_cost", "baseline_cost", "savings", "lower_bound"),
)
LOOSE_GAP = 0.02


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


def planning_warnings(replays: Sequence[Replay]) -> list[str]:
    """What makes the replays' costs less than sure."""
    faults = {fault for each in replays for night in each.nights for fault in night.solver_faults}
    warnings = sorted(faults)
    gap = max((each.figures()["gap"] for each in replays), default=0)
    if gap > LOOSE_GAP:
        warnings.append(
            f"Operating costs may be up to {gap:.1%} above the best possible, which would "
            "understate cross filling. Raise --time-limit to narrow that."
        )
    return warnings


class Replayer:
    """Replays sequences of the same nights, from the same opening stock, under one policy.

    A night that opens with all stock at its levels is the same night in every sequence, so it is
    planned once. Daily refills lead there as a rule, so such nights are planned ahead.
    """

    def __init__(
        self,
        nights: Sequence[NightInputs],
        opening: Stock,
        policy: Policy,
        runner: Runner,
        *,
        cross_filling: bool = True,
    ) -> None:
        self.nights, self.opening, self.policy, self.runner = nights, opening, policy, runner
        self.cross_filling = cross_filling
        self.grid = Grid(nights[0])
        self._at_levels: dict[int, Pending] = {}

    def steps(self, sequence: Sequence[int], *, alone: bool) -> Generator[None, None, Replay]:
        """Yield while each night is planned. It is `alone` if no other sequence needs the cores."""
        grid, ledger, replayed = self.grid, Ledger(self.opening, self.policy), []
        for step, number in enumerate(sequence):
            ledger.open_day()
            if np.array_equal(ledger.on_hand, self.opening.levels):
                ahead = self.cross_filling and self.policy.refills_daily
                for coming in sequence[step : step + (2 * self.runner.width if ahead else 1)]:
                    if coming not in self._at_levels:
                        self._at_levels[coming] = self._start(coming, ledger, alone and not ahead)
                pending = self._at_levels[number]
            else:
                pending = self._start(number, ledger, alone)
            yield
            outcome, demand = pending.result(), grid.demand(self.nights[number])
            replayed.append(self._record(number, outcome, demand, ledger))
            shipments = outcome.plan.shipments
            received = grid.array(shipments, "quantity", "to_dc")
            ledger.close_night(demand, received - grid.array(shipments, "quantity", "from_dc"))
        return Replay(replayed, ledger.units)

    def _start(self, number: int, ledger: Ledger, alone: bool) -> Pending:
        night = self.nights[number]
        inventory = self.grid.inventory(replace(self.opening, on_hand=ledger.on_hand))
        lanes = night.lanes if self.cross_filling else night.lanes.clear()
        return self.runner.start(replace(night, inventory=inventory, lanes=lanes), alone=alone)

    def _record(
        self, number: int, outcome: Outcome, demand: np.ndarray, ledger: Ledger
    ) -> ReplayedNight:
        return ReplayedNight(
            business_date=self.nights[number].business_date,
            kpis=outcome.kpis,
            trucks=outcome.trucks,
            demand=int(demand.sum()),
            orders=outcome.orders,
            stock_units=int(ledger.on_hand.sum()),
            stock_value=self.grid.value(ledger.on_hand),
            backlog_units=int(ledger.backlog.sum()),
            solver_faults=outcome.solver_faults,
        )


def replay_all(
    jobs: Sequence[tuple[Replayer, Sequence[int]]], stage: str, on_progress: OnProgress
) -> list[Replay]:
    """Replay each sequence of night numbers. Several take turns, to keep the runner busy."""
    alone = sum(replayer.cross_filling for replayer, _ in jobs) == 1
    waiting = deque(enumerate(replayer.steps(nights, alone=alone) for replayer, nights in jobs))
    running: deque[tuple[int, Generator[None, None, Replay]]] = deque()
    replays: dict[int, Replay] = {}
    done, total = 0, sum(len(nights) for _, nights in jobs)
    while waiting or running:
        on_progress(stage, done, total)
        begins = waiting and len(running) < 4 * jobs[0][0].runner.width
        number, steps = waiting.popleft() if begins else running.popleft()
        done += not begins
        try:
            next(steps)
            running.append((number, steps))
        except StopIteration as end:
            replays[number] = end.value
    on_progress(stage, total, total)
    return [replays[number] for number in range(len(jobs))]
