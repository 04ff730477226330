"""What one part does next. It learns only from its jobs' results, in an order fixed in advance.

So its course does not depend on the clock, nor on which thread is quicker.
"""

from collections import Counter

from crossfill.planner.bound.branching import ROOT_PASSES
from crossfill.planner.bound.floors import Bounds, free_trucks_floor
from crossfill.planner.costing import Priced, priced
from crossfill.planner.exact.cbc import SolverLost
from crossfill.planner.exact.full_trucks import COLUMNS, reload
from crossfill.planner.exact.proof import Proof, Prover
from crossfill.planner.jobs import Job
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.loading.pooled.fitting import is_crowded
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule
from crossfill.planner.scheduling.standing import CBC, RELAXATION, Standing
from crossfill.planner.search.first_plan import first_plan
from crossfill.planner.search.turns import Search
from crossfill.planner.solution import relative_gap
from crossfill.planner.stop_signals import Signals

MOST_RELOADS = 4
"""For one set of trucks."""
RELOAD_SHARE = 0.2
PROVER_SHARE = 0.4
"""The most of the work that CBC's bounded jobs get while the others have any."""


class Strategy:
    def __init__(self, problem: Problem, target_gap: float, cores: int) -> None:
        self.problem, self.target_gap, self.cores = problem, target_gap, cores
        self.signals = Signals()
        best = priced(problem, Schedule.empty())
        self._is_trivial = not (problem.skus and problem.most_round_trips.any())
        self._is_trivial &= not problem.skus or problem.max_stops == 2
        floor = best.cost if self._is_trivial else free_trucks_floor(problem)
        self._known = Standing(best, floor, problem.baseline_cost)
        self._proof: Proof | None = None
        self._since_proof_began: list[Standing] | None = None
        if self._is_trivial:
            return
        for start in problem.starts:
            self._known = self._known.with_plan(priced(problem, start))
        self._network = network = lay_out(problem)
        self._bounds = Bounds(problem, network, self.signals.stop)
        self._search = Search(problem, network, self.signals)
        self._prover = Prover(problem, network, target_gap, self.signals)
        self._work: Counter[str] = Counter()
        self._reloads: Counter[bytes] = Counter()
        self._has_begun = self._has_result = self._is_reloading = False

    def next_job(self) -> Job | None:
        """One with no `work` is open-ended, and runs beside the others."""
        if not self._has_begun:
            self._has_begun = True
            work = 40.0 * len(self._network.shortage_dc) + 20_000
            return Job(lambda: first_plan(self.problem, self._network), self._note, work)
        searched, bounded = self._work["search"], self._work["bound"]
        share = self._search.deserved_share
        if self._is_at_root:
            share = min(share, 0.5)
        methods = [("search", self._search_job), ("bound", self._bound_job)]
        if searched > share * (searched + bounded):
            methods.reverse()
        for name, method in [("proof", self._proof_job), ("reload", self._reload_job), *methods]:
            if job := method():
                self._work[name] += int(job.work)
                return job
        return None

    def _has_had(self, name: str, share: float) -> bool:
        is_alone = self._bounds.is_exhausted and self._search.may_rest(self._gap)
        return self._work[name] > share * self._work.total() and not is_alone

    @property
    def _is_at_root(self) -> bool:
        """Those visits follow one another, so a core is kept free for them."""
        return self._bounds.visits < len(ROOT_PASSES) and not self._bounds.is_exhausted

    @property
    def _gap(self) -> float:
        return relative_gap(self._known.best.cost, self._known.bound)

    def _search_job(self) -> Job | None:
        most = max(1, self.cores - 1) if self._is_at_root else self.cores
        if self._search.runs_out >= most or not self._has_result:
            return None
        if self._bounds.is_exhausted and self._search.may_rest(self._gap):
            return None
        return self._search.next_job(self._known.best, self._note)

    def _bound_job(self) -> Job | None:
        def absorb(result: object) -> None:
            assert job
            job.absorb(result)
            self._note(None)

        job = self._bounds.next_job(self._search.take_hint)
        return job and Job(job.run, absorb, job.work, job.uses_cbc)

    def _reload_job(self) -> Job | None:
        """CBC reloads the best trucks if they are crowded, or if whole cases cost them much."""
        best, plan = self._known.best, self._known.best.schedule
        if self._is_reloading or self._known.fault or self._has_had("reload", RELOAD_SHARE):
            return None
        if len(plan.sku) < 10 * plan.routes:
            return None
        pooled = Schedule.unloaded(plan.stops, plan.kind, plan.trucks).pooled()
        is_due = self._search.runs_since_gain >= 2 and self._search.loses_to_whole_cases(best)
        if not (is_due or is_crowded(pooled.trucks)):
            return None
        key = pooled.stops.tobytes() + pooled.kind.tobytes() + pooled.trucks.tobytes()
        if self._reloads[key] >= MOST_RELOADS:
            return None
        self._reloads[key] += 1
        seed, self._is_reloading = self._reloads.total(), True

        def run() -> Priced | SolverLost:
            try:
                return reload(self.problem, self._network, best, seed, self.signals)
            except SolverLost as error:
                return error

        def absorb(result: Priced | SolverLost) -> None:
            self._is_reloading = False
            if isinstance(result, SolverLost):
                self._known = self._known.with_fault(result.fault)
            self._note(None if isinstance(result, SolverLost) else result)

        return Job(run, absorb, 1e4 * min(COLUMNS, len(plan.sku)), uses_cbc=True)

    def _proof_job(self) -> Job | None:
        share = PROVER_SHARE * self._prover.deserved_share(self._bounds)
        if self._known.fault or not self._has_result or self._has_had("proof", share):
            return None

        def absorb(proof: Proof) -> None:
            assert job
            if job.work:
                self._known = _with_proof(self._known, proof)
                self._note(None)
            else:
                self._proof = proof

        job = self._prover.job(self._known.best, self._bounds, absorb)
        if job and not job.work:
            self._known, self._proof = self.standing(), None
            self._since_proof_began = [self._known]
        return job

    def _note(self, found: Priced | None) -> None:
        self._has_result = True
        known = self._known.with_plan(found)
        self._bounds.cutoff = min(self._bounds.cutoff, known.best.cost)
        self._known = known.with_bound(RELAXATION, self._bounds.bound)
        if self._since_proof_began is not None:
            self._since_proof_began.append(self._known)

    def standing(self) -> Standing:
        """The best that is known now. A lost proof is no fault once the gap is met without it."""
        if self._proof is None or (self._proof.fault and self._known.is_within(self.target_gap)):
            return self._known
        return _with_proof(self._known, self._proof)

    def settled(self) -> Standing | None:
        """The first standing that met the target gap, however long CBC took beside it."""
        if self._since_proof_began is None:
            standings = [self._known]
        elif self._proof is None:
            return None
        else:
            standings = [_with_proof(each, self._proof) for each in self._since_proof_began]
            self._since_proof_began.clear()
        return next((each for each in standings if each.is_within(self.target_gap)), None)


def _with_proof(standing: Standing, proof: Proof) -> Standing:
    return standing.with_plan(proof.best).with_bound(CBC, proof.bound).with_fault(proof.fault)
