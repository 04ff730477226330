"""What all of Crossfill's tasks have in common."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from prefect import State, Task, task
from prefect.cache_policies import NO_CACHE

from crossfill.operations.faults import is_passing

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

RETRY_DELAYS_SECONDS = [1.0, 2.0, 4.0]


def step(
    name: str, run_name: str | None = None
) -> Callable[[Callable[Arguments, Value]], Task[Arguments, Value]]:
    """A task that is retried for passing faults only, and whose tables are never hashed or kept."""
    return task(
        name=name,
        task_run_name=run_name or name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_SECONDS),
        retry_delay_seconds=RETRY_DELAYS_SECONDS,
        retry_condition_fn=_may_pass,
    )


def _may_pass(task: Any, task_run: Any, state: State[Any]) -> bool:
    return is_passing(state.data)
