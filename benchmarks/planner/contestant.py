"""The process in which one solver plans one night.

It sends "ready" once it has loaded what it needs, the seconds taken once it has planned, and then
the fields of its `Run`. Only the time between the first two messages counts.
"""

import importlib
import os
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from benchmarks.planner.results import CROSSFILL
from crossfill.night.inputs import NightInputs

Fields = dict[str, Any]


class Clock:
    """Times the planning, and tells the parent when it starts and stops."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self._send = send

    def __enter__(self) -> "Clock":
        self._send("ready")
        self._started = time.monotonic()
        return self

    def __exit__(self, *failure: object) -> None:
        self._send(self.seconds)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started


def compete(inputs: NightInputs, solver: str, parent: Connection) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints even when told not to.
    clock = Clock(parent.send)
    try:
        if solver == CROSSFILL:
            parent.send(_crossfill(inputs, clock))
        else:
            parent.send(_peer(inputs, solver, clock))
    except Exception as error:
        parent.send({"note": f"{type(error).__name__}: {' '.join(str(error).split())}"})


def _crossfill(inputs: NightInputs, clock: Clock) -> Fields:
    from crossfill import planner
    from crossfill.pipeline import plan_night

    curve: list[tuple[float, float]] = []

    def record(progress: planner.Progress) -> None:
        if not curve or progress.cost < curve[-1][1]:
            curve.append((clock.seconds, progress.cost))

    planner.warm_up()
    with clock:
        result = plan_night(inputs, on_progress=record)
        seconds, cost = clock.seconds, result.kpis.operating_cost
    outside_parts = cost - sum(part.operating_cost for part in result.parts)
    curve = [*((moment, in_parts + outside_parts) for moment, in_parts in curve), (seconds, cost)]
    return {
        "cost": cost,
        "lower_bound": result.kpis.lower_bound,
        "curve": [(round(moment, 3), round(so_far, 2)) for moment, so_far in curve],
        "note": "; ".join({part.solver_fault for part in result.parts if part.solver_fault}),
    }


def _peer(inputs: NightInputs, peer: str, clock: Clock) -> Fields:
    from benchmarks.peers.peer_plan import plan_with_peer, result_of
    from crossfill.verifier import find_faults

    importlib.import_module("mip.cbc" if peer.startswith("cbc") else "highspy")
    with clock:
        plan, bound = plan_with_peer(inputs, peer)
    trusted = {"lower_bound": None if bound is None else max(bound, 0.0)}
    if plan is None:
        return trusted | {"note": "found none"}
    result = result_of(inputs, plan)
    if faults := find_faults(result):
        return trusted | {"note": f"refused: {faults[0]}"}
    return trusted | {"cost": result.kpis.operating_cost}
