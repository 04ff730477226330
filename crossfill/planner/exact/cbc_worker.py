"""The child process that runs CBC: pickled requests come in, pickled answers go out."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO

import mip
import numpy as np

from crossfill.planner.exact.cbc_model import CbcRelaxation, build, values_in
from crossfill.planner.exact.messages import Answer, Request
from crossfill.planner.exact.program import Program

MOST_DIVES = 400


def answer(request: Request) -> Answer:
    """Solve a request, and keep only the bounds that CBC can be trusted with.

    With cuts or preprocessing on, or stopped by a limit, CBC can report a bound above the optimum.
    So both are off, and the only bound is a finished solve's cost less the gap that it was allowed.
    """
    program = request.program.scaled(request.money)
    if request.dive is not None:
        return dive(program, request.integer, request.dive)
    if request.tree is not None:
        relaxation = CbcRelaxation(program, request.money)
        tree, values = request.tree.grown(relaxation, request.cutoff, request.max_nodes)
        return Answer(values, tree.bound, tree)
    model = build(program, request.integer)
    model.cuts = model.clique = model.preprocess = model.pump_passes = 0
    model.threads = 1
    model.infeas_tol = model.integer_tol = 1e-8
    model.max_mip_gap, model.max_mip_gap_abs = 0.0, request.allowed_gap / request.money
    if request.start is not None:
        columns, values = (each.tolist() for each in request.start)
        model.start = [(model.vars[at], value) for at, value in zip(columns, values, strict=True)]
    status = model.optimize(max_nodes=request.max_nodes)
    if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        return Answer(None, -np.inf)
    if status != mip.OptimizationStatus.OPTIMAL:
        return Answer(values_in(model), -np.inf)
    cost = request.money * (program.constant + float(model.objective_value))
    return Answer(values_in(model), cost - request.allowed_gap)


def dive(program: Program, columns: np.ndarray, group: np.ndarray) -> Answer:
    """Solve the linear program again and again, each time settling the first groups."""
    model = build(program, columns[:0])
    variables = [model.vars[column] for column in columns.tolist()]
    values, is_fixed = None, np.zeros(len(columns), bool)
    raised: list[tuple[mip.Var, float]] = []
    for _ in range(MOST_DIVES):
        if model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            if not raised:
                break
            for variable, lower in raised:
                variable.lb, variable.ub = lower, variable.lb - 1
            raised = []
            continue
        values, raised = values_in(model), []
        nearest = np.rint(values[columns])
        error = values[columns] - nearest
        split = np.flatnonzero(np.abs(error) > 1e-6)
        if not len(split):
            break
        split = split[np.lexsort((np.abs(error[split]), group[split]))]
        groups, firsts = np.unique(group[split], return_index=True)
        for place in split[firsts[: 1 + len(groups) // 4]].tolist():
            variable = variables[place]
            if error[place] > 0:
                variable.ub = nearest[place]
            else:
                raised.append((variable, variable.lb))
                variable.lb = nearest[place]
        for place in np.flatnonzero(~is_fixed & (group < groups[0])).tolist():
            variables[place].lb = variables[place].ub = nearest[place]
        is_fixed |= group < groups[0]
    return Answer(values, -np.inf)


def read_requests(source: BinaryIO, requests: queue.SimpleQueue[Request]) -> None:
    """Queue requests until the parent closes the pipe or dies, then end even a running solve."""
    try:
        while True:
            requests.put(pickle.load(source))
    finally:
        os._exit(0)


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints whatever its log level.
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=read_requests, args=(sys.stdin.buffer, requests), daemon=True).start()
    # Freeing an old model takes cffi's lock. A collection that began under it would wait for ever.
    gc.disable()
    gc.freeze()
    while True:
        pickle.dump(answer(requests.get()), answers)
        answers.flush()
        gc.collect()


if __name__ == "__main__":
    main()
