"""What all of Crossfill's tasks have in common."""

import functools
from collections import deque
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar
from uuid import UUID

from prefect import State, Task, task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext

from crossfill.errors import CrossfillError, describe
from crossfill.interrupts import stop_if_interrupted
from crossfill.redaction import redact
from crossfill.tasks.retries import is_passing

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

RETRY_DELAYS_SECONDS = [1.0, 2.0, 4.0]

last_task_runs: deque[UUID] = deque(maxlen=50)
"""Those that a temporary server must have recorded before it is stopped."""


def step(
    name: str, run_name: str | None = None
) -> Callable[[Callable[Arguments, Value]], Task[Arguments, Value]]:
    """A task that is retried for passing faults only, and whose tables are never hashed or kept."""
    as_task = task(
        name=name,
        task_run_name=run_name or name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_SECONDS),
        retry_delay_seconds=RETRY_DELAYS_SECONDS,
        retry_condition_fn=_may_pass,
    )

    def decorate(function: Callable[Arguments, Value]) -> Task[Arguments, Value]:
        @functools.wraps(function)
        def noted(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            stop_if_interrupted()
            if context := TaskRunContext.get():
                last_task_runs.append(context.task_run.id)
            try:
                return function(*arguments, **keywords)
            except Exception as error:
                if redact(str(error)) == str(error):
                    raise
                raise without_secrets(error) from error

        return as_task(noted)

    return decorate


def without_secrets(error: Exception) -> Exception:
    """Prefect shows an error's words in the run's state. A retry and the exit status go by kind."""
    if isinstance(error, CrossfillError):
        return type(error)(describe(error))
    if isinstance(error, OSError):
        return OSError(error.errno, describe(error))
    return RuntimeError(describe(error))


def _may_pass(task: Any, task_run: Any, state: State[Any]) -> bool:
    return is_passing(state.data)
