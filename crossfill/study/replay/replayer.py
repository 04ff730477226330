"""Replays nights with the planner, carrying stock forward."""

from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossfill.night.inputs import NightInputs
from crossfill.study.progress_line import OnProgress
from crossfill.study.replay.grid import Grid, Stock
from crossfill.study.replay.outcome import Replay, ReplayedNight
from crossfill.study.replay.policy import Ledger, Policy
from crossfill.study.replay.sends import sends_within_stock, without_sends
from crossfill.study.runner import Outcome, Pending, Runner


class Started(NamedTuple):
    """A night that is being planned, and how many of its sends were cut."""

    pending: Pending
    sends_cut: int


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
        self._stocked_dcs = set(self.grid.inventory(opening)["dc"].unique())
        self._at_levels: dict[int, Started] = {}
        self._kept_movements: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def steps(self, sequence: Sequence[int], *, alone: bool) -> Generator[None, None, Replay]:
        """Yield while each night is planned. It is `alone` if no other sequence needs the cores."""
        ledger, replayed = Ledger(self.opening, self.policy), []
        for step, number in enumerate(sequence):
            ledger.open_day()
            if np.array_equal(ledger.on_hand, self.opening.levels):
                ahead = self.cross_filling and self.policy.refills_daily
                for coming in sequence[step : step + (2 * self.runner.width if ahead else 1)]:
                    if coming not in self._at_levels:
                        self._at_levels[coming] = self._start(coming, ledger, alone and not ahead)
                started = self._at_levels[number]
            else:
                started = self._start(number, ledger, alone)
            yield
            outcome = started.pending.result()
            demand, net_received = self._movements(number, outcome, started)
            replayed.append(self._record(number, outcome, demand, ledger, started.sends_cut))
            ledger.close_night(demand, net_received)
        return Replay(replayed, ledger.units)

    def _movements(self, number: int, outcome: Outcome, started: Started) -> np.ndarray:
        """Demand, and received − shipped. A night that will come again keeps its non-zero ones."""
        grid, shipments = self.grid, outcome.plan.shipments
        recurs = started is self._at_levels.get(number)
        movements = np.zeros((2, *grid.shape), np.int64)
        if recurs and number in self._kept_movements:
            np.put(movements, *self._kept_movements[number])
            return movements
        movements[0] = grid.demand(self.nights[number])
        movements[1] = grid.array(shipments, "quantity", "to_dc")
        movements[1] -= grid.array(shipments, "quantity", "from_dc")
        if recurs:
            places = np.flatnonzero(movements)
            self._kept_movements[number] = places, movements.take(places)
        return movements

    def _start(self, number: int, ledger: Ledger, alone: bool) -> Started:
        night = self.nights[number]
        inventory = self.grid.inventory(replace(self.opening, on_hand=ledger.on_hand))
        unknown = tuple(dc for dc in night.frozen_dcs if dc not in self._stocked_dcs)
        night = replace(night, inventory=inventory, frozen_dcs=unknown)
        if not self.cross_filling:
            night = replace(
                night, lanes=night.lanes.clear(), overrides=without_sends(night.overrides)
            )
        overrides, cut = sends_within_stock(night)
        return Started(self.runner.start(replace(night, overrides=overrides), alone=alone), cut)

    def _record(
        self, number: int, outcome: Outcome, demand: np.ndarray, ledger: Ledger, sends_cut: int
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
            why_empty=outcome.why_empty,
            sends_cut=sends_cut,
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
