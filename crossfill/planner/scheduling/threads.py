"""Threads that share one time limit among parts, by what each part can still gain."""

import threading
import time
from collections.abc import Callable, Sequence

from crossfill.planner.problem import Problem
from crossfill.planner.scheduling.job_order import JobOrder, Ticket
from crossfill.planner.scheduling.strategy import Strategy
from crossfill.planner.solution import Solution

WIDEST = 32
"""The most jobs that one part has out at a time."""
TICK_SECONDS = 0.25
SEARCH_SHARE = 0.97
"""Of the time. The rest is for packing what the last runs found."""
PACKING_SECONDS = 1e-6
"""For each SKU at each DC: about how long that packing takes, if it needs more."""
HUNG_SECONDS = 5.0
"""A solve that the limit ends is a fault only if it took this long, and most of the limit."""


class Threads:
    def __init__(self, problems: Sequence[Problem], target_gap: float, cores: int) -> None:
        self.cores = cores
        width = min(2 * cores, WIDEST)
        self.orders = [
            JobOrder(Strategy(problem, target_gap, cores), width) for problem in problems
        ]
        self._packing = PACKING_SECONDS * max((each.surplus.size for each in problems), default=0)
        self._changed = threading.Condition()
        self._running: list[Ticket] = []
        self._is_stopping = False
        self._error: BaseException | None = None

    def work(self, seconds: float, on_tick: Callable[[float, float], None]) -> None:
        """Plan until every part is settled or the time is up. Ticks tell the cost and bound."""
        began = time.monotonic()
        last_call = began + min(SEARCH_SHARE * seconds, max(0.8 * seconds, seconds - self._packing))
        threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(self.cores + 1)]
        try:
            for thread in threads:
                thread.start()
            while not self._wait(self._is_over, min(last_call, time.monotonic() + TICK_SECONDS)):
                if time.monotonic() >= last_call:
                    break
                on_tick(*self.totals())
            with self._changed:
                self._is_stopping = True
                for order in self._open():
                    order.strategy.signals.wind_down(hung_after=max(HUNG_SECONDS, 0.75 * seconds))
                self._changed.notify_all()
            self._wait(lambda: not self._running, began + seconds + 0.5)
        except BaseException as error:
            self.fail(error)
        for order in self.orders:
            order.strategy.signals.abort()
        for thread in threads:
            thread.join()
        with self._changed:
            for order in self._open() if self._error is None else ():
                order.close()
            self._changed.notify_all()

    def fail(self, error: BaseException) -> None:
        """End all work. Whoever waits for a solution gets this error."""
        with self._changed:
            self._error, self._is_stopping = self._error or error, True
            for order in self.orders:
                order.strategy.signals.abort()
            self._changed.notify_all()

    def solution(self, number: int) -> Solution:
        order = self.orders[number]
        with self._changed:
            while order.solution is None:
                if self._error:
                    raise self._error
                self._changed.wait()
            return order.solution

    def totals(self) -> tuple[float, float]:
        with self._changed:
            figures = [order.cost_and_bound() for order in self.orders]
        return sum(cost for cost, _ in figures), sum(bound for _, bound in figures)

    def _open(self) -> list[JobOrder]:
        return [order for order in self.orders if order.solution is None]

    def _is_over(self) -> bool:
        return self._is_stopping or not self._open()

    def _wait(self, condition: Callable[[], bool], until: float) -> bool:
        with self._changed:
            return self._changed.wait_for(condition, until - time.monotonic())

    def _choose(self) -> tuple[JobOrder, Ticket] | None:
        """The first job of the most urgent part. Even a hung CBC cannot shut the search out."""
        is_full = len(self._running) >= self.cores
        if is_full and not all(ticket.job.uses_cbc for ticket in self._running):
            return None
        for order in sorted(self._open(), key=lambda order: -order.urgency):
            for ticket in order.tickets:
                if ticket.started is None and not (is_full and ticket.job.uses_cbc):
                    return order, ticket
        return None

    def _serve(self) -> None:
        try:
            while chosen := self._take():
                order, ticket = chosen
                result = ticket.job.run()
                with self._changed:
                    assert ticket.started is not None
                    ticket.result, ticket.is_done = result, True
                    order.seconds_used += time.monotonic() - ticket.started
                    self._running.remove(ticket)
                    if not self._is_stopping:
                        order.collect()
                    self._changed.notify_all()
        except BaseException as error:
            self._running.clear()
            self.fail(error)

    def _take(self) -> tuple[JobOrder, Ticket] | None:
        with self._changed:
            while not self._is_over():
                if chosen := self._choose():
                    chosen[1].started = time.monotonic()
                    self._running.append(chosen[1])
                    return chosen
                self._changed.wait()
        return None
