"""What the planner is told about a job, and what it answers."""

from dataclasses import dataclass

from crossfill.planner.schedule import Schedule


def relative_gap(cost: float, lower_bound: float) -> float:
    """(cost − lower bound) / cost, or 0 when the cost is 0."""
    return max(0.0, (cost - lower_bound) / cost) if cost > 0 else 0.0


def is_within(cost: float, lower_bound: float, target_gap: float) -> bool:
    """Whether the gap is at most the target, give or take rounding."""
    return cost - lower_bound <= (target_gap + 1e-8) * cost


@dataclass(frozen=True)
class Options:
    time_limit_seconds: float = 60.0
    target_gap: float = 0.0001
    cores: int | None = None


@dataclass(frozen=True)
class Progress:
    """Where planning stands, summed over the parts. Shortages outside them are not counted."""

    seconds: float
    cost: float
    lower_bound: float
    baseline_cost: float
    is_compiling: bool = False

    def __str__(self) -> str:
        if self.is_compiling:
            return "Compiling the planner. That takes about a minute, once after each install."
        savings, unproven = self.baseline_cost - self.cost, max(0, self.cost - self.lower_bound)
        return (
            f"Planning, {self.seconds:.0f} s: saves {savings:,.2f}, "
            f"and at most {unproven:,.2f} more is possible"
        )


@dataclass(frozen=True)
class Solution:
    """A part's best schedule, and a proven floor under the cost of any other."""

    schedule: Schedule
    cost: float
    lower_bound: float
    status: str
    seconds: float
    solver_fault: str | None = None
