"""Finds the problems between a scenario's rows, each of which is valid by itself."""

from ems_core.checks.find import find_problems, require_usable
from ems_core.checks.problem import Problem

__all__ = ["Problem", "find_problems", "require_usable"]
