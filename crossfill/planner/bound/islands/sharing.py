"""Shares the DCs among the islands that save most, and looks closer at those that it picks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.branching import Tree
from crossfill.planner.bound.clearing import Columns, Springs, clear
from crossfill.planner.bound.islands.groups import list_islands, pooled_savings
from crossfill.planner.bound.relaxation import ROUNDING
from crossfill.planner.bound.round_trips.lanes import Lanes
from crossfill.planner.jobs import Box, Hint, Job
from crossfill.planner.kernel_input import lay_out
from crossfill.planner.problem import Problem

VISITS = (1, 12)
"""For the first look at an island, and for the second."""
LOOKS = 12
"""In one job."""
SWEEPS = 400
DRAWS = 300


def suits_islands(problem: Problem) -> bool:
    return bool(problem.trucks_at_hand.sum() < problem.dcs - 1)


@dataclass(frozen=True, eq=False)
class Sharing:
    islands: Flags
    savings: Amounts
    """By island: no trucks within it save more."""
    looks: Counts
    share: Amounts
    """By island: how much of it the linear program takes."""
    price: Amounts
    """By DC."""
    hints: dict[int, Hint]
    """By island that has been looked at: its trucks."""

    @property
    def most_saved(self) -> float:
        """Any prices prove it, once each island's excess is spread over its DCs."""
        excess = (self.savings - self.islands @ self.price).clip(0) / self.islands.sum(axis=1)
        return float(self.price.sum() + (self.islands * excess[:, None]).max(axis=0).sum())

    @property
    def doubtful(self) -> Counts:
        """The islands that are taken, and can still be looked at closer."""
        return np.flatnonzero((self.share > 0.01) & (self.looks < len(VISITS)))

    def hint(self) -> Hint | None:
        """The trucks of the best of many draws of islands that share no DC."""
        looked = np.array([each for each in self.hints if self.savings[each] > 0], np.int64)
        if not len(looked):
            return None
        profit = self.savings[looked] - self.islands[looked] @ self.price
        noise = np.random.default_rng(0).exponential(0.03 * self.price.mean(), (DRAWS, len(looked)))
        is_taken, is_drawn = np.zeros((DRAWS, len(self.price)), bool), np.zeros(noise.shape, bool)
        for turn in np.argsort(-profit - noise).T[:DRAWS]:
            members = self.islands[looked[turn]]
            fits = ~(is_taken & members).any(axis=1)
            is_taken |= members & fits[:, None]
            is_drawn[np.arange(DRAWS), turn] = fits
        best = is_drawn[np.argmax(is_drawn @ self.savings[looked])]
        hints = [self.hints[island] for island in looked[best].tolist()]
        stops, kind = np.vstack([h.stops for h in hints]), np.hstack([h.kind for h in hints])
        trucks = np.rint(np.hstack([h.trucks for h in hints]))
        return Hint(stops, kind, trucks, np.zeros(len(self.price)), is_root=False)

    def solved(self) -> "Sharing":
        """Take at most a whole of each DC, and save most."""
        island, dc = np.nonzero(self.islands)
        start = np.searchsorted(island, np.arange(len(self.savings) + 1))
        columns = Columns(start, dc.copy(), -np.ones(len(dc)), -self.savings)
        typical = np.abs(self.savings / self.islands.sum(axis=1)).max()
        stiffness, share = np.full(len(self.price), 0.1 * typical), self.share.copy()
        springs = Springs(self.price - stiffness, stiffness, -np.ones(len(self.price)), 0)
        clear(columns, springs, np.where(self.savings > 0, 2.0, 0.0), share, SWEEPS)
        return replace(self, share=share, price=springs.pressure.clip(0))


def look_at(
    problem: Problem, members: Flags, visits: int, stop: Flags
) -> tuple[float, Hint | None]:
    """The most that any trucks within an island save, and the trucks that it calls for."""
    dcs, lanes = np.flatnonzero(members), np.flatnonzero(members[problem.ends].all(axis=1))
    part = problem.with_dcs(dcs, lanes)
    part = part.with_skus(np.flatnonzero(part.movable))
    if not (part.skus and part.most_round_trips.any()):
        return 0.0, None
    tree, hints = Tree(Lanes(part, lay_out(part)), stop), list[Hint]()
    while tree.visits < visits and not stop[0] and (job := tree.next_job(hints.append)):
        job.absorb(job.run())
    hint = next((each for each in reversed(hints) if each.is_root), None)
    return part.baseline_cost - tree.bound, hint and replace(hint, stops=dcs[hint.stops])


def advanced(problem: Problem, sharing: Sharing | None, stop: Flags) -> Sharing | None:
    """The first sharing, or the next after some closer looks. None if the islands are too many."""
    if sharing is None:
        if (islands := list_islands(problem)) is None:
            return None
        savings, share = pooled_savings(problem, islands), np.zeros(len(islands))
        looks = np.zeros(len(islands), np.int64)
        return Sharing(islands, savings, looks, share, np.zeros(problem.dcs), {}).solved()
    savings, looks, hints = sharing.savings.copy(), sharing.looks.copy(), dict(sharing.hints)
    profit = savings - sharing.islands @ sharing.price
    rivals = np.argsort(np.where(looks == 0, -profit, np.inf), kind="stable")[:LOOKS]
    chosen = [*sharing.doubtful.tolist(), *rivals[looks[rivals] == 0].tolist()]
    for island in list(dict.fromkeys(chosen))[:LOOKS]:
        saved, hint = look_at(problem, sharing.islands[island], VISITS[looks[island]], stop)
        savings[island] = min(savings[island], saved)
        looks[island] += 1
        hints |= {island: hint} if hint else {}
    return replace(sharing, savings=savings, looks=looks, hints=hints).solved()


class Islands:
    """A plan's trucks join its DCs into islands that share no DC, and each saves on its own."""

    def __init__(self, problem: Problem, stop: Flags) -> None:
        self._problem, self._stop = problem, stop
        self.cutoff, self.bound = problem.baseline_cost, 0.0
        self.visits = 0
        self._sharing: Sharing | None = None
        self._is_out = False

    @property
    def is_exhausted(self) -> bool:
        has_more = self._sharing and len(self._sharing.doubtful) and self.bound < self.cutoff
        return not (self._is_out or has_more or not self.visits)

    def open_boxes(self) -> Sequence[Box]:
        most = self._problem.most_round_trips
        return [Box(np.zeros_like(most), most, self.bound)] if self.bound < self.cutoff else []

    def next_job(self, on_hint: Callable[[Hint], None]) -> Job | None:
        if self._is_out or self.is_exhausted:
            return None
        problem, known, self._is_out = self._problem, self._sharing, True

        def absorb(sharing: Sharing | None) -> None:
            self._sharing, self._is_out, self.visits = sharing, False, self.visits + 1
            if sharing:
                floor = problem.baseline_cost * (1 - ROUNDING) - sharing.most_saved
                self.bound = max(self.bound, floor)
                if hint := sharing.hint():
                    on_hint(hint)

        work = LOOKS * (1e6 + 300 * problem.skus)
        return Job(lambda: advanced(problem, known, self._stop), absorb, work)
