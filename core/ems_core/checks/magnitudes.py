"""Numbers so extreme that arithmetic on them overflows."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from ems_core.base.fields import describe
from ems_core.checks.problem import PLACES, Problem, about_rows
from ems_core.scenario import Scenario

_LARGEST = 1e30


def magnitude_problems(scenario: Scenario) -> list[Problem]:
    problems = [
        Problem(
            "error", f"{key} is {value:g}, which cannot be right. Correct it.", "settings", (), key
        )
        for key, value in _numbers(scenario.settings.model_dump(), "")
        if abs(value) > _LARGEST or 0 < abs(value) < 1 / _LARGEST
    ]
    for table in PLACES:
        rows = getattr(scenario, table)
        for item in describe(type(rows[0]), scenario.words) if rows else ():
            values = map(attrgetter(item.name), rows) if item.type is float else ()
            huge = [row for row, value in enumerate(values) if value and abs(value) > _LARGEST]
            says = ("has", "have", f'an impossibly large number under "{item.label}"')
            problems += about_rows(
                "error", table, rows, huge, item.name, says=says, remedy="Correct it."
            )
    return problems


def _numbers(tree: Any, key: str) -> Iterator[tuple[str, float]]:
    if isinstance(tree, float):
        yield key, tree
    elif isinstance(tree, dict):
        for name, value in tree.items():
            yield from _numbers(value, f"{key}.{name}" if key else name)
    elif isinstance(tree, tuple):
        for value in tree:
            if not isinstance(value, float) or abs(value) > 1:  # a share may well be tiny
                yield from _numbers(value, key)
