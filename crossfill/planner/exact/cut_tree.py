"""Branch and cut on a program's counts of trucks, a few linear programs at a time.

CBC's own tree gives no bound to trust until it ends. Here each branch's bound is worked out from
the prices of its rows, so it holds whatever CBC's tolerances did, and at any moment.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.exact.program import Cut, CutSource

ROOT_ROUNDS, BRANCH_ROUNDS = 25, 3
TAILING_OFF = 2e-4
"""Rounds of cuts end when three of them raise the bound by less than this share."""


class Relaxation(Protocol):
    """A linear program that is solved again and again."""

    cuts: list[Cut]
    values: Amounts

    def limit(self, columns: Counts, lower: Amounts, upper: Amounts) -> None: ...

    def solve(self) -> float:
        """A proven bound: infinity if there is no solution, and minus infinity on a failure."""

    def renew_cuts(self, new: list[Cut]) -> None: ...


class Fork(NamedTuple):
    """The plans whose counts lie between `lower` and `upper`. None costs less than `bound`."""

    bound: float
    lower: Amounts
    upper: Amounts


@dataclass(frozen=True, eq=False)
class CutTree:
    columns: Counts
    """The counts to branch on."""
    weight: Amounts
    """By count: how much a fraction of it matters."""
    sources: tuple[CutSource, ...]
    forks: tuple[Fork, ...]
    """Those that are open."""
    cuts: tuple[Cut, ...] = ()
    closed_bound: float = np.inf
    """The least bound of any fork that is closed."""
    solves: int = 0

    @property
    def bound(self) -> float:
        return min([self.closed_bound, *(fork.bound for fork in self.forks)])

    def grown(
        self, relaxation: Relaxation, cutoff: float, solves: int
    ) -> tuple["CutTree", Amounts | None]:
        """After so many more solves, in dives from the weakest fork. Also the best whole counts."""
        forks, closed, done = list(self.forks), self.closed_bound, self.solves
        found, is_diving = None, False
        relaxation.renew_cuts(list(self.cuts))
        while forks and (done < self.solves + solves or (is_diving and self.solves)):
            fork = forks.pop(-1 if is_diving else int(np.argmin([each.bound for each in forks])))
            bound, is_solved, is_diving = fork.bound, False, False
            if bound < min(cutoff, closed):
                rounds = BRANCH_ROUNDS if done else ROOT_ROUNDS
                bounds = self._tighten(relaxation, fork, min(cutoff, closed), rounds)
                bound, is_solved = max(bound, *bounds), np.isfinite(bounds[-1])
                done += len(bounds)
            if is_solved and bound < min(cutoff, closed):
                children = self._split(fork._replace(bound=bound), relaxation.values[self.columns])
                forks += children
                is_diving = bool(children)
                found = found if children else relaxation.values
            closed = closed if is_diving else min(closed, bound)
        cuts = tuple(relaxation.cuts)
        return replace(self, forks=tuple(forks), cuts=cuts, closed_bound=closed, solves=done), found

    def _tighten(
        self, relaxation: Relaxation, fork: Fork, cutoff: float, rounds: int
    ) -> list[float]:
        """The fork's bound after each round of cuts."""
        relaxation.limit(self.columns, fork.lower, fork.upper)
        bounds = [relaxation.solve()]
        while len(bounds) < rounds and -np.inf < bounds[-1] < cutoff:
            if len(bounds) > 3 and bounds[-1] - bounds[-4] < TAILING_OFF * bounds[-1]:
                break
            new = [cut for source in self.sources for cut in source.violated_by(relaxation.values)]
            if not new:
                break
            relaxation.renew_cuts(new)
            bounds.append(relaxation.solve())
        return bounds

    def _split(self, fork: Fork, counts: Amounts) -> list[Fork]:
        """Two forks on the count most in doubt, the likelier last. None if all are whole."""
        doubt = np.abs(counts - np.rint(counts))
        if doubt.max() < 1e-6:
            return []
        place = (doubt * self.weight * (doubt >= 1e-6) / self.weight.max()).round(12).argmax()
        lower, upper = fork.lower.copy(), fork.upper.copy()
        lower[place], upper[place] = np.ceil(counts[place]), np.floor(counts[place])
        children = [fork._replace(upper=upper), fork._replace(lower=lower)]
        return children if counts[place] % 1 > 0.25 else children[::-1]
