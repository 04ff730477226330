"""Gives a whole part to CBC, to improve its schedule and prove a bound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crossfill.planner.bound.branching import Box
from crossfill.planner.costing import Priced, priced
from crossfill.planner.exact.cbc import SolverLost
from crossfill.planner.exact.formulation import Model
from crossfill.planner.exact.program import Request
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.fitting import repack
from crossfill.planner.problem import Problem, Schedule
from crossfill.planner.solution import is_within
from crossfill.planner.stop_signals import Signals

FEW_COLUMNS = 600
"""Up to here, CBC takes whole cases and whole trucks in one step."""
MOST_WHOLE_COLUMNS = 10_000
"""Beyond it, CBC is too slow with whole cases to be worth asking."""
EFFORT = 4_000_000
"""Nodes times columns. Unlike a limit on time, it gives the same answer on every run."""
TRUCKS_EFFORT = 20_000_000
"""The same, while only trucks are whole."""


@dataclass
class Proof:
    best: Priced
    bound: float
    fault: str | None = None


def prove(
    problem: Problem,
    network: Network,
    start: Priced,
    boxes: Sequence[Box],
    target_gap: float,
    signals: Signals,
) -> Proof:
    """Choose the trucks with cases left fractional, then load whole cases, then do both at once.

    Every plan cheaper than `start` must have its trucks within one of `boxes`.
    """
    prover = _Prover(problem, network, start, boxes, target_gap, signals)
    fault = None
    try:
        prover.choose_trucks()
        prover.load_whole_cases()
    except SolverLost as error:
        # A solver that has been answering, and is cut off by the limit, was at work and not hung.
        fault = None if error.is_timeout and prover.has_answer else error.fault
    return Proof(prover.best, min(start.cost, *prover.bounds), fault)


class _Prover:
    def __init__(
        self,
        problem: Problem,
        network: Network,
        start: Priced,
        boxes: Sequence[Box],
        target_gap: float,
        signals: Signals,
    ) -> None:
        self.problem, self.network, self.boxes = problem, network, boxes
        self.target_gap, self.signals = target_gap, signals
        self.best = start
        self.bounds = [box.bound for box in boxes]
        self.has_answer = False
        self._chosen: dict[int, Schedule] = {}
        """By box: its best schedule with fractional cases, where CBC proved one."""

    def choose_trucks(self) -> None:
        for number in self._weakest_first():
            if self._is_settled(number):
                continue
            model = self._model(number)
            if len(model.cases) > FEW_COLUMNS:
                schedule, bound = self._solve(model, whole_cases=False)
                if schedule is not None and bound > -np.inf:
                    self._chosen[number] = schedule
                self.bounds[number] = max(self.bounds[number], bound)

    def load_whole_cases(self) -> None:
        """It stops at the first box that stays open, since no other can raise the part's bound."""
        for number in self._weakest_first():
            if self._is_settled(number):
                continue
            model = self._model(number)
            if len(model.cases) > FEW_COLUMNS:
                if number not in self._chosen or len(model.cases) > MOST_WHOLE_COLUMNS:
                    return
                if self.boxes[number].undecided_lanes:
                    trucks = self._chosen[number].trucks
                    self._solve(Model(self.problem, trucks, trucks), whole_cases=True)
            if not self._is_settled(number):
                _, bound = self._solve(model, whole_cases=True)
                self.bounds[number] = max(self.bounds[number], bound)
            if not self._is_settled(number):
                return

    def _weakest_first(self) -> list[int]:
        return sorted(range(len(self.boxes)), key=self.bounds.__getitem__)

    def _is_settled(self, number: int) -> bool:
        return is_within(self.best.cost, self.bounds[number], self.target_gap)

    def _model(self, number: int) -> Model:
        return Model(self.problem, self.boxes[number].fewest, self.boxes[number].most)

    def _solve(self, model: Model, whole_cases: bool) -> tuple[Schedule | None, float]:
        """The model's best schedule and its proven bound. A cheaper plan becomes the best."""
        whole = np.append(model.trucks, model.cases) if whole_cases else model.trucks
        known, trucks = self.best.schedule, model.trucks
        lower, upper = model.program.lower[trucks], model.program.upper[trucks]
        is_inside = ((lower <= known.trucks) & (known.trucks <= upper)).all()
        request = Request(
            model.program,
            whole,
            allowed_gap=0.25 * self.target_gap * self.best.cost,
            max_nodes=(EFFORT if whole_cases else TRUCKS_EFFORT) // len(model.program.cost),
            start=model.values_of(known)[: len(whole)] if is_inside else None,
        )
        answer = self.signals.cbc.solve(request)
        self.has_answer = True
        if answer.values is None:
            return None, answer.lower_bound
        schedule = model.schedule_of(answer.values)
        packed = repack(self.problem, self.network, schedule, self.signals.hurry)
        self.best = self.best.or_cheaper(priced(self.problem, packed))
        return schedule, answer.lower_bound
