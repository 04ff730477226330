"""Takes up the runs that died together with their server, as in a power cut.

Nobody recorded their end. So each still holds its deployment's one slot, and since the server kept
the slot's lease in memory, it would do so for good: no later night would start.
"""

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import (
    FlowRunFilter,
    FlowRunFilterState,
    FlowRunFilterStateType,
    WorkPoolFilter,
    WorkPoolFilterName,
)
from prefect.client.schemas.objects import FlowRun, State, StateType
from prefect.states import Cancelled, Crashed, Scheduled

UNDER_WAY = [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]
MOST_STARTS = 3
"""A run that keeps dying with its machine may be the cause."""


def recover_runs(client: SyncPrefectClient, pool: str) -> list[str]:
    """Call this before the pool's worker starts. It returns a line for each run that it found."""
    runs = client.read_flow_runs(
        flow_run_filter=FlowRunFilter(
            state=FlowRunFilterState(type=FlowRunFilterStateType(any_=UNDER_WAY))
        ),
        work_pool_filter=WorkPoolFilter(name=WorkPoolFilterName(any_=[pool])),
    )
    lines = []
    for run in runs:
        state = _next_state(run)
        client.set_flow_run_state(run.id, state, force=True)
        lines.append(f"{run.name}: {state.message}")
    return lines


def _next_state(run: FlowRun) -> State:
    if run.state_type == StateType.CANCELLING:
        return Cancelled(message="It was being cancelled when the server stopped.")
    if run.run_count >= MOST_STARTS:
        return Crashed(message=f"It was cut off on start {run.run_count}, and is not tried again.")
    return Scheduled(message="It was under way when the server stopped, and starts again.")
