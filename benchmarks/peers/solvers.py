"""Hands a program to CBC or to HiGHS. A process loads only the one that it uses."""

import math
import time
from dataclasses import dataclass

import numpy as np

from benchmarks.peers.program import Program


@dataclass(frozen=True)
class Terms:
    """What a solver is allowed, on one core. `deadline` is on the monotonic clock."""

    deadline: float
    gap: float
    cuts: bool = True
    """CBC only: its cuts and its preprocessing. Either can lose the optimum."""

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.1)


@dataclass(frozen=True)
class Answer:
    values: np.ndarray | None
    lower_bound: float | None
    """None where the solver's own figure cannot be trusted."""


def highs(program: Program, terms: Terms) -> Answer:
    """HiGHS with its default settings. Its bound holds whenever it stops."""
    import highspy

    solver, matrix = highspy.Highs(), program.matrix
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", terms.gap)
    rows, columns = matrix.shape
    solver.passModel(
        *(columns, rows, matrix.nnz, highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize),
        *(program.offset, program.cost, np.zeros(columns), program.upper),
        *(np.full(rows, -np.inf), program.limit, matrix.indptr, matrix.indices, matrix.data),
        program.whole.astype(np.int32),
    )
    solver.setOptionValue("time_limit", terms.seconds_left)
    solver.run()
    info = solver.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Answer(
        np.array(solver.getSolution().col_value) if found else None,
        info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None,
    )


def cbc(program: Program, terms: Terms) -> Answer:
    """CBC's bound has been seen false, except when it ends optimal without `cuts`."""
    import mip
    from mip.cbc import INT_PARAM_ELAPSED_TIME, cbclib

    model = mip.Model(solver_name="CBC")
    model.verbose, model.threads, model.max_mip_gap = 0, 1, terms.gap
    model.cuts = model.preprocess = -1 if terms.cuts else 0
    # Left alone, CBC counts processor time against the limit.
    cbclib.Cbc_setIntParam(model.solver._model, INT_PARAM_ELAPSED_TIME, 1)
    columns = [
        model.add_var(obj=cost, ub=upper, var_type=mip.INTEGER if whole else mip.CONTINUOUS)
        for cost, upper, whole in zip(
            program.cost.tolist(), program.upper.tolist(), program.whole.tolist(), strict=True
        )
    ]
    model.add_var(obj=program.offset, lb=1, ub=1)  # So that its gap is a share of the true cost.
    starts, coefficients = program.matrix.indptr.tolist(), program.matrix.data.tolist()
    variables = [columns[number] for number in program.matrix.indices.tolist()]
    for row, limit in enumerate(program.limit.tolist()):
        span = slice(starts[row], starts[row + 1])
        model.add_constr(mip.LinExpr(variables[span], coefficients[span], -limit, "<"))
    status = model.optimize(max_seconds=terms.seconds_left)
    if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        return Answer(None, None)
    proven = status == mip.OptimizationStatus.OPTIMAL and not terms.cuts
    return Answer(
        np.array([column.x for column in columns]),
        model.objective_value * (1 - terms.gap) if proven else None,
    )
