"""A part's best plan, and what is proven about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from crossfill.planner.costing import Priced
from crossfill.planner.solution import is_within

RELAXATION, CBC = "the relaxation", "CBC"
TOLERANCE = 1e-6
"""The share of a plan's cost by which rounding may put a bound above it."""


@dataclass(frozen=True)
class Standing:
    best: Priced
    floor: float
    """Proven by a sum alone."""
    baseline_cost: float
    claims: Mapping[str, float] = field(default_factory=dict)
    """The highest bound from each source. One that a plan refutes never counts again."""
    solver_fault: str | None = None

    def _is_refuted(self, claim: float) -> bool:
        return claim > (1 + TOLERANCE) * self.best.cost + TOLERANCE**2 * self.baseline_cost

    @property
    def bound(self) -> float:
        trusted = [claim for claim in self.claims.values() if not self._is_refuted(claim)]
        return min(self.best.cost, max([self.floor, *trusted]))

    @property
    def fault(self) -> str | None:
        for source, claim in self.claims.items():
            if self._is_refuted(claim):
                return (
                    f"{source} gave a bound of {claim:.6g}, but a plan costs "
                    f"{self.best.cost:.6g}, so that bound was dropped"
                )
        return self.solver_fault

    def is_within(self, target_gap: float) -> bool:
        rounding = TOLERANCE**2 * self.baseline_cost
        return is_within(self.best.cost, self.bound + rounding, target_gap)

    def with_plan(self, plan: Priced | None) -> "Standing":
        return replace(self, best=self.best.or_cheaper(plan))

    def with_bound(self, source: str, bound: float) -> "Standing":
        return replace(self, claims={**self.claims, source: max(bound, self.claims.get(source, 0))})

    def with_fault(self, fault: str | None) -> "Standing":
        return replace(self, solver_fault=self.solver_fault or fault)
