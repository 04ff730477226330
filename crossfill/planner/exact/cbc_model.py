"""A program as CBC holds it. Only the child process imports this."""

import contextlib
import ctypes

import mip
import mip.cbc
import numpy as np

from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.exact.program import Cut, Program

DICE = "_ZZ11CoinDrand48bjE4last"
"""The state of CBC's own random numbers, which lasts from one model to the next."""


def _rewind_dice() -> None:
    """Otherwise ties would be broken by what this process happened to solve before."""
    with contextlib.suppress(ValueError):
        ctypes.c_uint.in_dll(ctypes.CDLL(mip.cbc.libfile), DICE).value = 123456


def build(program: Program, integer: np.ndarray) -> mip.Model:
    model = mip.Model(solver_name="CBC")
    model.verbose = 0
    _rewind_dice()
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


def values_in(model: mip.Model) -> Amounts:
    return np.array([variable.x for variable in model.vars], float)


class CbcRelaxation:
    """A scaled program with no whole columns. CBC solves it again from its last basis."""

    def __init__(self, program: Program, money: float) -> None:
        self.cuts: list[Cut] = []
        self.values = program.lower.copy()
        self._program, self._money = program, money
        self._model = build(program, np.zeros(0, np.int64))
        self._model.lp_method = mip.LP_Method.DUAL

    def limit(self, columns: Counts, lower: Amounts, upper: Amounts) -> None:
        program = self._program
        changed = columns[(program.lower[columns] != lower) | (program.upper[columns] != upper)]
        program.lower[columns], program.upper[columns] = lower, upper
        for column in changed.tolist():
            variable = self._model.vars[column]
            variable.lb, variable.ub = program.lower[column], program.upper[column]

    def solve(self) -> float:
        status = self._model.optimize(relax=True)
        if status != mip.OptimizationStatus.OPTIMAL:
            return np.inf if status == mip.OptimizationStatus.INFEASIBLE else -np.inf
        self.values = values_in(self._model)
        price = -np.array([row.pi for row in self._model.constrs], float)
        return self._money * self._program.with_cuts(self.cuts).bound_at(price)

    def renew_cuts(self, new: list[Cut]) -> None:
        """Add these, and drop those that the last solution left slack."""
        model, first = self._model, len(self._program.limit)
        slack = [cut.coefficient @ self.values[cut.column] < cut.limit - 1e-5 for cut in self.cuts]
        model.remove([model.constrs[first + place] for place in np.flatnonzero(slack).tolist()])
        self.cuts = [cut for cut, drop in zip(self.cuts, slack, strict=True) if not drop] + new
        for column, coefficient, limit in new:
            terms = [model.vars[number] for number in column.tolist()]
            model.add_constr(mip.LinExpr(terms, coefficient.tolist(), -limit, "<"))
