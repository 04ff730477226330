"""Plans a study's nights side by side."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Protocol

import polars as pl
import psutil

from crossfill.intake import override_settings
from crossfill.night.inputs import NightInputs
from crossfill.night.result import Kpis, NightResult, Plan
from crossfill.pipeline import plan_night
from crossfill.schemas.settings import Settings


@dataclass(frozen=True)
class Outcome:
    """What a study keeps of a planned night."""

    plan: Plan
    kpis: Kpis
    orders: int
    """How many orders the order fill rate counts."""
    solver_faults: tuple[str, ...]

    @property
    def trucks(self) -> int:
        return int(self.plan.trucks["trucks"].sum())

    @classmethod
    def of(cls, result: NightResult) -> "Outcome":
        needs = result.inputs.orders.drop_nulls("order_id").group_by("order_id", "dc", "sku")
        orders = needs.agg(pl.sum("quantity")).filter(pl.col("quantity") > 0)["order_id"]
        faults = result.warnings[len(result.inputs.warnings) :]
        return cls(result.plan, result.kpis, orders.n_unique(), faults)


def plan_outcome(inputs: NightInputs) -> Outcome:
    """Plan and verify a night."""
    return Outcome.of(plan_night(inputs))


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
    process = psutil.Process()
    usable = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count()
    return settings.planner.cores or usable or 1


@contextmanager
def local_runner(settings: Settings) -> Iterator[Runner]:
    """A runner on this machine's cores. Threads suffice, since planning releases the GIL."""
    cores = cores_for(settings)
    pool = ThreadPoolExecutor(cores)
    try:
        yield Runner(lambda inputs: pool.submit(plan_outcome, inputs), cores)
    finally:
        pool.shutdown(cancel_futures=True)
