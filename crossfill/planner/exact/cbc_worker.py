"""The child process that runs CBC: pickled requests come in, pickled answers go out."""

import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO

import mip
import numpy as np

from crossfill.planner.exact.program import Answer, Cut, Program, Request

MOST_DIVES = 400
MOST_CUT_ROUNDS = 25
TAILING_OFF = 2e-4
"""Rounds of cuts end when three of them raise the bound by less than this share."""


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

    With cuts or preprocessing on, or stopped by a limit, CBC can report a bound above the optimum.
    So both are off, and the only bound is a finished solve's cost less the gap that it was allowed.
    """
    program = request.program.scaled(request.money)
    if request.dive is not None:
        return dive(program, request.integer, request.dive)
    if not len(request.integer):
        return relax(program, request)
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


def relax(program: Program, request: Request) -> Answer:
    """Solve the linear program with rounds of cuts. Its bound is worked out from the prices."""
    model, first = build(program, request.integer), len(program.limit)
    model.lp_method = mip.LP_Method.DUAL
    result, bounds, cuts = Answer(None, -np.inf), [-np.inf] * 3, list[Cut]()
    for _ in range(MOST_CUT_ROUNDS):
        if model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            break
        values, price = values_in(model), -np.array([row.pi for row in model.constrs], float)
        bound, reduced_cost = program.with_cuts(cuts).priced_at(price)
        is_slack = [cut.coefficient @ values[cut.column] < cut.limit - 1e-5 for cut in cuts]
        cuts = [cut for cut, slack in zip(cuts, is_slack, strict=True) if not slack]
        result = Answer(values, bound * request.money, reduced_cost * request.money, cuts)
        new = [cut for source in request.cut_sources for cut in source.violated_by(values)]
        if not new or bound - bounds[-3] < TAILING_OFF * bound:
            break
        bounds.append(bound)
        model.remove([model.constrs[first + place] for place in np.flatnonzero(is_slack).tolist()])
        for column, coefficient, limit in new:
            terms = [model.vars[number] for number in column.tolist()]
            model.add_constr(mip.LinExpr(terms, coefficient.tolist(), -limit, "<"))
        cuts = cuts + new
    return result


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


def values_in(model: mip.Model) -> np.ndarray:
    return np.array([variable.x for variable in model.vars], float)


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
