"""The child process that runs CBC: pickled requests come in, pickled answers go out."""

import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO

import mip
import numpy as np

from crossfill.planner.program import Answer, Program, Request


def build(program: Program, integer: np.ndarray) -> mip.Model:
    model = mip.Model(solver_name="CBC")
    model.verbose = 0
    kinds = np.full(len(program.cost), mip.CONTINUOUS)
    kinds[integer] = mip.INTEGER
    columns = zip(
        *(values.tolist() for values in (program.lower, program.upper, program.cost, kinds)),
        strict=True,
    )
    variables = [
        model.add_var(f"x{number}", lower, upper, cost, kind)
        for number, (lower, upper, cost, kind) in enumerate(columns)
    ]
    order = np.argsort(program.row, kind="stable")
    terms = [variables[column] for column in program.column[order].tolist()]
    coefficients = program.coefficient[order].tolist()
    first = 0
    for length, limit in zip(
        np.bincount(program.row, minlength=len(program.limit)).tolist(),
        program.limit.tolist(),
        strict=True,
    ):
        last = first + length
        model.add_constr(mip.LinExpr(terms[first:last], coefficients[first:last], -limit, "<"))
        first = last
    return model


def answer(request: Request) -> Answer:
    """Solve a request, and keep only the bounds that CBC can be trusted with.

    With cuts on, or stopped by a limit, CBC can report a bound above the optimum. So cuts are
    off, and the only bound is the cost of a finished solve less the gap that it was allowed.
    """
    program = request.program
    model = build(program, request.integer)
    model.cuts = model.clique = model.preprocess = model.pump_passes = 0
    model.threads = 1
    model.infeas_tol = model.integer_tol = 1e-8
    model.max_mip_gap, model.max_mip_gap_abs = 0.0, request.allowed_gap
    if request.start is not None:
        columns = [model.vars[column] for column in request.integer.tolist()]
        model.start = list(zip(columns, request.start.tolist(), strict=True))
    is_linear = not len(request.integer)
    status = model.optimize(
        max_nodes=request.max_nodes,
        relax=is_linear,
    )
    if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        return Answer(None, -np.inf)
    values = np.array([variable.x for variable in model.vars], float)
    if status != mip.OptimizationStatus.OPTIMAL:
        return Answer(values, -np.inf)
    cost = program.constant + float(model.objective_value)
    if is_linear:
        return Answer(values, cost, np.array([variable.rc for variable in model.vars], float))
    return Answer(values, cost - request.allowed_gap)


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
    while True:
        pickle.dump(answer(requests.get()), answers)
        answers.flush()


if __name__ == "__main__":
    main()
