"""The solver process: reads programs from standard input and writes back solutions."""

import os
import sys
from datetime import timedelta
from time import monotonic
from typing import Any

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from ems_core.solver.program import Program, receive, send


def _model(program: Program) -> Any:
    proto = model_pb2.ModelProto()
    proto.variables.ids.extend(range(len(program.gains)))
    proto.variables.lower_bounds.extend(program.low.tolist())
    proto.variables.upper_bounds.extend(program.high.tolist())
    proto.variables.integers.extend(program.whole.tolist())
    proto.objective.maximize = True
    gaining = np.flatnonzero(program.gains)
    proto.objective.linear_coefficients.ids.extend(gaining.tolist())
    proto.objective.linear_coefficients.values.extend(program.gains[gaining].tolist())
    proto.linear_constraints.ids.extend(range(len(program.row_low)))
    proto.linear_constraints.lower_bounds.extend(program.row_low.tolist())
    proto.linear_constraints.upper_bounds.extend(program.row_high.tolist())
    order = np.lexsort((program.columns, program.rows))
    matrix = proto.linear_constraint_matrix
    matrix.row_ids.extend(program.rows[order].tolist())
    matrix.column_ids.extend(program.columns[order].tolist())
    matrix.coefficients.extend(program.entries[order].tolist())
    return mathopt.Model.from_model_proto(proto)


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    began = monotonic()
    model = _model(Program(*(request[name] for name in Program._fields)))
    variables = list(model.variables())
    hint = dict(zip(variables, request["start"].tolist(), strict=False))
    seconds = max(float(request["seconds"]) - 2 * (monotonic() - began), 0.01)
    result = mathopt.solve(
        model,
        mathopt.SolverType.HIGHS,
        params=mathopt.SolveParameters(
            time_limit=timedelta(seconds=min(seconds, 1e8)),
            absolute_gap_tolerance=float(request["gap"]),
            relative_gap_tolerance=0.0,
        ),
        model_params=mathopt.ModelSolveParameters(
            solution_hints=[mathopt.SolutionHint(variable_values=hint)] if hint else []
        ),
    )
    found = result.has_primal_feasible_solution()
    reason = result.termination.reason
    infeasible = reason == mathopt.TerminationReason.INFEASIBLE
    return {
        "values": np.array(result.variable_values(variables) if found else []),
        "bound": -np.inf if infeasible else result.termination.objective_bounds.dual_bound,
        "optimal": reason == mathopt.TerminationReason.OPTIMAL,
    }


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS sometimes prints
    while True:
        try:
            request = receive(sys.stdin.buffer)
        except EOFError:
            return
        try:
            send(answers, _answer(request))
        except Exception as error:
            send(answers, {"error": repr(error)})


if __name__ == "__main__":
    main()
