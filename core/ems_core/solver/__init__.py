"""Mixed-integer programs, solved by HiGHS through OR-Tools."""

from ems_core.solver.client import solve
from ems_core.solver.program import Builder, Program, Solution

__all__ = ["Builder", "Program", "Solution", "solve"]
