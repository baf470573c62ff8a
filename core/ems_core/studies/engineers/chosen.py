"""The plan that a result of `engineers` is about. Light, as the list of studies imports it."""

from collections.abc import Mapping
from typing import Any

from ems_core.studies.study import ChosenPlan


def best_plan_in(data: Mapping[str, Any]) -> ChosenPlan:
    best = data["rules"][data["best"]]
    if "rule" in data:  # it works with today's homes
        return ChosenPlan(data["rule"] | best)
    return ChosenPlan(best, data["homes"])
