"""The jobs that one part has out, and the order in which their results count."""

import time
from dataclasses import dataclass
from typing import Any

from crossfill.planner.jobs import Job
from crossfill.planner.scheduling.standing import Standing
from crossfill.planner.scheduling.strategy import Strategy
from crossfill.planner.solution import Solution


@dataclass(eq=False)
class Ticket:
    job: Job
    due: float
    started: float | None = None
    is_done: bool = False
    result: Any = None


class JobOrder:
    """Results count in the order in which `width` equally fast workers would deliver them.

    The width is more than the cores, so a job that runs late seldom leaves a core idle.
    """

    def __init__(self, strategy: Strategy, width: int) -> None:
        self.strategy, self.width = strategy, width
        self.seconds_used = 0.0
        self.solution: Solution | None = None
        self._began = time.monotonic()
        self._clock = 0.0
        self._tickets: list[Ticket] = []
        self._proof: Ticket | None = None
        self._go_on()

    @property
    def tickets(self) -> list[Ticket]:
        return [self._proof, *self._tickets] if self._proof else self._tickets

    @property
    def urgency(self) -> float:
        """What is left to gain, for each second that the part has had."""
        standing, now = self.strategy.standing(), time.monotonic()
        running = sum(now - t.started for t in self.tickets if t.started and not t.is_done)
        return (standing.best.cost - standing.bound) / (self.seconds_used + running + 1e-6)

    def collect(self) -> None:
        """Count the results that are due, and hand out the jobs that follow from them."""
        if self._proof and self._proof.is_done:
            self._proof.job.absorb(self._proof.result)
            self._proof = None
            self._go_on(hand_out=not self._tickets)
        while self.solution is None and self._tickets and self._tickets[0].is_done:
            ticket = self._tickets.pop(0)
            self._clock = ticket.due
            ticket.job.absorb(ticket.result)
            self._go_on()

    def _go_on(self, hand_out: bool = True) -> None:
        if settled := self.strategy.settled():
            self._finish(settled, "optimal")
            return
        while hand_out and len(self._tickets) < self.width and (job := self.strategy.next_job()):
            if not job.work:
                self._proof = Ticket(job, self._clock)
                continue
            self._tickets.append(Ticket(job, self._clock + job.work))
            self._tickets.sort(key=lambda ticket: ticket.due)
        if not self.tickets:
            self._finish(self.strategy.standing(), "stalled")

    def close(self) -> None:
        """At the time limit: count whatever is done, in any order."""
        for ticket in self.tickets:
            if ticket.is_done:
                ticket.job.absorb(ticket.result)
        standing = self.strategy.standing()
        is_settled = standing.is_within(self.strategy.target_gap)
        self._finish(standing, "optimal" if is_settled else "time_limit")

    def _finish(self, standing: Standing, status: str) -> None:
        self.strategy.signals.abort()
        self._tickets, self._proof = [], None
        seconds, bound = time.monotonic() - self._began, self._proven(standing)
        self.solution = Solution(*standing.best, bound, status, seconds, standing.fault)

    def _proven(self, standing: Standing) -> float:
        return max(0.0, float(standing.bound) - self.strategy.problem.unplanned_saving)

    def cost_and_bound(self) -> tuple[float, float]:
        """As the solution has them, or would have them now."""
        if self.solution:
            return self.solution.cost, self.solution.lower_bound
        standing = self.strategy.standing()
        return standing.best.cost, self._proven(standing)
