"""Plans a study's nights side by side."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Protocol

import polars as pl

from crossfill.explain.empty_plan import why_plan_is_empty
from crossfill.intake import override_settings
from crossfill.night.inputs import NightInputs
from crossfill.night.result import Kpis, NightResult, Plan
from crossfill.pipeline import plan_night
from crossfill.planner import Progress
from crossfill.planner.scheduling.cores import usable_cores
from crossfill.schemas.settings import Settings


@dataclass(frozen=True)
class Outcome:
    """What a study keeps of a planned night."""

    plan: Plan
    kpis: Kpis
    orders: int
    """How many orders the order fill rate counts."""
    solver_faults: tuple[str, ...]
    why_empty: str | None

    @property
    def trucks(self) -> int:
        return len(self.plan.routes)

    @property
    def tours(self) -> int:
        """The trucks with more than two stops."""
        return int((self.plan.routes["stops"].list.len() > 2).sum())

    @classmethod
    def of(cls, result: NightResult) -> "Outcome":
        needs = result.inputs.orders.drop_nulls("order_id").group_by("order_id", "dc", "sku")
        orders = needs.agg(pl.sum("quantity")).filter(pl.col("quantity") > 0)["order_id"]
        faults = result.warnings[len(result.inputs.warnings) :]
        return cls(result.plan, result.kpis, orders.n_unique(), faults, why_plan_is_empty(result))


def plan_outcome(
    inputs: NightInputs, on_progress: Callable[[Progress], None] | None = None
) -> Outcome:
    """Plan and verify a night."""
    return Outcome.of(plan_night(inputs, on_progress=on_progress))


class Pending(Protocol):
    """A night that is being planned."""

    def result(self) -> Outcome: ...


@dataclass(frozen=True)
class Runner:
    """Where nights are planned, and how many fit there at once."""

    submit: Callable[[NightInputs], Pending]
    width: int

    def start(self, inputs: NightInputs, *, alone: bool = False) -> Pending:
        """Begin to plan a night on one core, or on all if it is `alone`."""
        if inputs.lanes.is_empty():
            done: Future[Outcome] = Future()
            done.set_result(plan_outcome(inputs))
            return done
        if alone:
            return self.submit(inputs)
        settings = override_settings(inputs.settings, {"planner.cores": 1})
        return self.submit(replace(inputs, settings=settings))


def cores_for(settings: Settings) -> int:
    """The cores that a study may use."""
    return settings.planner.cores or usable_cores()


@contextmanager
def local_runner(settings: Settings) -> Iterator[Runner]:
    """A runner on this machine's cores. Threads suffice, since planning releases the GIL."""
    cores = cores_for(settings)
    pool, closed = ThreadPoolExecutor(cores), threading.Event()

    def stop_once_closed(progress: Progress) -> None:
        if closed.is_set():
            raise CancelledError

    try:
        yield Runner(lambda inputs: pool.submit(plan_outcome, inputs, stop_once_closed), cores)
    finally:
        closed.set()
        pool.shutdown(cancel_futures=True)
