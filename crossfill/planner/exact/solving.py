"""Has CBC solve a part over some routes, to improve its plan and prove a bound."""

from typing import NamedTuple

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.costing import Priced, can_run, priced
from crossfill.planner.exact.cut_tree import CutTree, Fork
from crossfill.planner.exact.messages import Answer, Request, money_unit
from crossfill.planner.exact.model.candidates import Candidates
from crossfill.planner.exact.model.formulation import Model
from crossfill.planner.exact.model.tightening import tighten
from crossfill.planner.kernel_input import Network
from crossfill.planner.loading.finishing import plan_from
from crossfill.planner.problem import Problem
from crossfill.planner.solution import is_within
from crossfill.planner.stop_signals import Signals

MOST_WHOLE_COLUMNS = 10_000
"""Beyond it, CBC is too slow with whole cases to be worth asking."""
EFFORT = 4_000_000
"""Nodes times columns. Unlike a limit on time, it gives the same answer on every run."""
TRUCKS_EFFORT = 20_000_000
"""The same, while only trucks are whole."""
TRIVIAL_COLUMNS = 100
"""Up to here, the exact optimum takes CBC no longer than one within the target gap."""
MOST_ROUNDS = 30
"""Of telling more trucks apart."""


class Outcome(NamedTuple):
    bound: float
    trucks: Counts | None
    """By entry: those of the model's optimum, if CBC proved one."""


class Solver:
    """A series of solves, each of which starts from the best plan so far."""

    def __init__(
        self, problem: Problem, network: Network, best: Priced, target_gap: float, signals: Signals
    ) -> None:
        self.problem, self.network, self.best = problem, network, best
        self.target_gap, self.signals = target_gap, signals
        self.has_answer = False

    @property
    def money(self) -> float:
        return money_unit(self.network.money_scale, self.best.cost)

    @property
    def allowed_gap(self) -> float:
        return 0.25 * self.target_gap * self.best.cost

    def settles(self, bound: float) -> bool:
        return is_within(self.best.cost, bound, self.target_gap)

    def model(self, routes: Candidates) -> Model:
        return Model(self.problem, routes, self.best.cost)

    def solve_whole(self, model: Model) -> float:
        """The bound with whole cases. Trucks whose pooled load loses money are told apart."""
        bound = -np.inf
        for _ in range(MOST_ROUNDS):
            if len(model.cases) > MOST_WHOLE_COLUMNS:
                break
            proven, trucks = self.solve(model, whole_cases=True)
            bound, routes = max(bound, proven), model.routes
            if trucks is None or self.settles(bound) or (trucks <= routes.has_own_load).all():
                break
            model = self.model(routes.told_apart(trucks))
        return bound

    def solve(self, model: Model, whole_cases: bool) -> Outcome:
        """Solve once. A cheaper plan becomes the best."""
        cases = model.cases if whole_cases else model.cases[:0]
        known, given = model.values_of(self.best.schedule), np.append(model.trucks, cases)
        nodes = (EFFORT if whole_cases else TRUCKS_EFFORT) // len(model.program.cost)
        start = None if known is None else (given, known[given])
        integer = np.append(model.counts, cases)
        gap = self.allowed_gap if len(model.cases) > TRIVIAL_COLUMNS else 0.0
        answer = self.ask(Request(model.program, integer, self.money, gap, nodes, start))
        if answer.values is None:
            return Outcome(answer.lower_bound, None)
        self.try_solution(model, answer.values, answer.lower_bound)
        trucks = np.rint(answer.values[model.trucks]).astype(np.int64)
        return Outcome(answer.lower_bound, trucks if answer.lower_bound > -np.inf else None)

    def plant(self, routes: Candidates) -> tuple[Model, CutTree]:
        """A tightened model, and a tree with only its root."""
        model = self.model(routes)
        sources, program, counts = tighten(model), model.program, model.counts
        root = Fork(0.0, program.lower[counts], program.upper[counts])
        weight = np.where(program.cost[counts] > 0, program.cost[counts], self.network.money_scale)
        return model, CutTree(counts, weight, sources, (root,))

    def grow(self, model: Model, tree: CutTree, solves: int) -> CutTree:
        """The tree after so many more solves. A cheaper plan becomes the best."""
        cutoff = self.best.cost - self.allowed_gap - 1e-9 * self.best.cost
        answer = self.ask(
            Request(model.program, model.counts, self.money, 0.0, solves, tree=tree, cutoff=cutoff)
        )
        if answer.values is not None:
            self.try_solution(model, answer.values, answer.lower_bound)
        assert answer.tree is not None
        return answer.tree

    def ask(self, request: Request) -> Answer:
        answer = self.signals.cbc.solve(request)
        self.has_answer = True
        return answer

    def try_solution(self, model: Model, values: Amounts, bound: float) -> None:
        """Make a plan of a solution, as it stands or loaded afresh. A cheaper one is kept."""
        schedule = model.schedule_of(values)
        self.best = self.best.or_cheaper(priced(self.problem, schedule))
        trucks = schedule.stops, schedule.kind, schedule.trucks
        if schedule.routes and not self.settles(bound) and can_run(self.problem, *trucks):
            plan = plan_from(self.problem, self.network, schedule, self.signals.hurry)
            self.best = self.best.or_cheaper(plan)
